"""The reproduction of the papers: data, experiments, figures and claims. The workflow calls into here."""
