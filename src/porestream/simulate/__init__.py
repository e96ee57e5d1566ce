"""Simulated genomes and reads. Everything here follows from a seed."""
