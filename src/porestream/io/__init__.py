"""Reading what users bring, and writing results so that none is ever half there."""
