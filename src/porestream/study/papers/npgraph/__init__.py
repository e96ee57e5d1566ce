"""The reproduction of Nguyen, Cao and Coin, Real-time resolving assembly graph by ONT long reads data.

The rules are in workflow/rules/npgraph.smk. Read in this order:

1. samples.py: the config's samples, as the rules' inputs.
2. assemblers.py: runs each method on a sample. greedy.py is the scaffolder that stands in for npScarf.
3. evaluation.py: compares an assembly with its references, and junctions.py with what its reads allow at best.
4. tables.py, and examples.py for Fig 3 and 5: a TSV for each table and figure.
5. figures.py draws each TSV, and claims.py judges the paper's claims by it. Their functions are named for the item.
"""
