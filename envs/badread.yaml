channels: [conda-forge, bioconda, nodefaults]
dependencies:
  - badread=0.4.1
