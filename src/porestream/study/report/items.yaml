# What the report shows, in order. A key is the ITEM of TOPIC/ITEM.DATASET.tsv. The table itself says what its data is.
# A schematic is not redrawn: it names the heading in docs/methods/ that explains the same thing.

streaming_otu:
  title: Streaming OTUs
  paper: Zheng, Sariyuce and Zola, Identifying Taxonomic Units in Metagenomic DNA Streams on Mobile Devices
  items:
    fig1:
      shows: The overlap detector, the graph, and the feedback between them.
      schematic: The reduced graph
    fig2:
      shows: Three overlapping reads arrive in three orders, and the same one is dropped each time.
      differs: The paper has a drawing. This is the code's output.
    fig3:
      shows: A read that alone holds a component together is kept.
      differs: The paper has a drawing. This is the code's output.
    fig4:
      shows: Components against the share of true overlaps that is kept, in the whole graph and in the reduced one.
      differs: >-
        The paper simulates 200,000 reads with NanoSim. The right panel is ours. With log abundances, this is also the
        supplement's figure.
    fig5:
      shows: How many components there are of each size.
      differs: The paper's reads are NanoSim's. A plasmid that overlaps no chromosome is a component of its own here.
    fig6:
      shows: The degree of each arriving read, and the exponential that fits it best.
      differs: Grey is ours. It also counts the edges of reads that are dropped as contained, which most reads are.
    fig7:
      shows: The number of components as the reads arrive.
      differs: Lines are medians of the replicates, and bands their range.
    fig8:
      shows: The share of the reads so far that is stored.
      differs: Lines are medians of the replicates, and bands their range.
    fig9:
      shows: Memory over time, when the detector frees dropped reads and when it does not.
      differs: The paper plots the memory left on a mobile device. This is the resident memory of one process here.
    fig10:
      name: Fig 10 and Section 4.5
      shows: Memory and stored reads on a long stream. A run that passes the cap is killed.
      differs: The paper maps 2,969,089 real reads to the references. Simulated reads have exact overlaps.
    minimap2:
      name: Supplement
      shows: Components of minimap2's overlaps beside those of the true ones. False edges merge species.
      differs: The supplement's text was not at hand, so this follows the paper's summary of it.
      needs: minimap2 among the peers, and a data set in streaming_otu.peer_datasets
    speed:
      name: Speed
      shows: porestream components and the authors' program on the same stream file.

msp:
  title: Minimum substring partitioning
  paper: Li, Kamousi, Han, Yang, Yan and Suri, Memory Efficient Minimum Substring Partitioning
  items:
    fig1:
      shows: Reads that overlap are assembled into a sequence.
      schematic: De Bruijn graphs
    fig2:
      shows: SOAPdenovo2's time and peak memory in each step of an assembly.
      differs: The paper runs the first SOAPdenovo on two animal genomes.
    fig3:
      shows: The de Bruijn graph of a few reads. An edge's weight is how often its k-mers are adjacent.
      differs: The paper has a drawing. This is the code's output.
    fig4:
      shows: Adjacent k-mers that share their minimum substring are stored as one super-k-mer.
      differs: The paper has a drawing. This is the code's output.
    fig5:
      shows: Partition sizes with one partition for each substring of 4 bases.
      differs: &animals The paper's data sets are real reads of four animals, of up to 259 GB.
    fig6:
      shows: How often the minimum substring changes along a read, against p, k and the read's length.
      differs: As in the paper, the reads are random strings. The config sets their number.
    fig7:
      shows: Why the minimum substring seldom changes from one k-mer to the next.
      schematic: The theory of partitions
    fig8:
      shows: The largest partition's expected share of the k-mers, between the bounds of Theorem 3.6.
      differs: It is computed by MinSTB, as derived from the paper's proof.
    fig9:
      shows: Each partition's expected share of the k-mers.
      differs: It is computed by MinSTB, as derived from the paper's proof.
    fig10:
      shows: Partition sizes when substrings of 10 bases are hashed into 256 partitions.
      differs: *animals
    fig11:
      shows: A k-mer that was seen before takes its first id, and runs of such replacements are written as ranges.
      differs: The paper has a drawing. This is the code's output.
    table1:
      shows: The data sets of the experiments.
      differs: *animals
    fig12:
      shows: Peak memory and time of graph construction, beside Velvet and SOAPdenovo2.
      differs: On inputs far smaller than the paper's, fixed costs weigh more, ours and the peers'.
    fig13:
      shows: Temporary disk space and time, beside partitioning by reads (H) and by k-mers (B).
      differs: Files that fit the page cache cost little time, where the paper's take terabytes of disk.
    fig14:
      shows: The time to find minimum substrings with SimpleScan and with a priority queue.
      differs: *animals
    fig15:
      shows: Memory and time against the size of the input.
      differs: On small inputs MSP's memory is its buffers, and does not yet grow with the partitions.
    fig16:
      shows: Memory, the partitions' total size and time, against the length p of the substring.
      differs: *animals
    fig17:
      shows: Memory, the partitions' total size and time, against k.
      differs: *animals
    fig18:
      shows: The prefixes and suffixes that the proof of MinSTB speaks of.
      schematic: The theory of partitions

nanopal:
  title: NanoPAL
  paper: >-
    Milicchio, Oliva, Boucher and Prosperi, Third-generation sequencing data analytics on mobile devices: cache
    oblivious and out-of-core approaches as a proof-of-concept
  items:
    fig1:
      shows: Sorted runs of k-mers are merged on disk.
      schematic: NanoPAL as printed
    fig2:
      shows: Four k-mers in order, each with the rows of its successors.
      differs: The paper prints this table. This is the code's output.
    fig3:
      shows: Time against the size of the input, for each buffer. The measured peak memory is ours.
      differs: &phone >-
        The paper runs real FAST5 files, with signal, on a phone. These FAST5 files hold basecalls alone, so sizes are
        in bases.
    table1:
      shows: The sizes of the k-mer file and the cleaned graph, and the time that they take from FAST5.
      differs: *phone
    fig4:
      shows: Time and memory beside minimap2 with miniasm, all under one memory cap.
      differs: The paper's cap is its phone's memory. minimap2 gets FASTA at no cost, since it cannot read FAST5.

npgraph:
  title: npGraph
  paper: Nguyen, Cao and Coin, Real-time resolving assembly graph by ONT long reads data
  items:
    fig1:
      shows: The dashboard of porestream resolve, part of the way through simulated reads.
      differs: npGraph has a desktop window. This screenshot is from the manual, and was not made in this run.
      picture: figures/dashboard.resolve.png
    table1:
      shows: Each method's assembly, its faults against the finished genome, and its CPU time.
      differs: >-
        "Paths by vote" is the paper's method. A greedy scaffolder of our own stands in for npScarf, and an evaluation
        by QUAST's definitions for QUAST. Unicycler starts from the same graph, so its time is its long-read stages.
    table2:
      shows: Each replicon's contigs, and whether they are one circle.
      differs: The paper's isolates have real long reads. Here the data line says what the reads are.
    junctions:
      name: Junctions
      shows: >-
        The junctions between unique segments that two reads span, by the truth, and those that each method joined.
        A replicon is closed if it is one circle without a misassembly.
      differs: The paper has no such table.
    dots:
      name: Table 2, dot plots
      shows: The assemblies against the finished genomes. A circle may start anywhere, and lie on either strand.
      differs: All replicons of a sample share one plot.
    fig2:
      shows: N50 as the long reads arrive, beside the greedy scaffolder.
      differs: N50 is taken of the genome size that the graph suggests. The greedy scaffolder stands in for npScarf.
    fig3:
      shows: The segments that reads show between two anchors are merged, read by read, and their scores add up.
      differs: The paper draws it without values. This is the code's output.
    fig4:
      shows: The assembly graph before and after the long reads, coloured by bin.
      differs: The layout is our own, and leaves out the shortest segments.
    fig5:
      shows: Links that have an alternative are masked, and the straight paths that remain are the contigs.
      differs: The paper has a drawing. This is the code's output.
    table3:
      shows: NGA50 of each species of a community, before and after the long reads.
      differs: The paper has real reads of the Zymo standards and metaSPAdes' graphs.

otu:
  title: OTUs from raw reads
  items:
    accuracy:
      name: Accuracy
      shows: Precision, recall, F1 and the species recovered by porestream otu as the reads arrive, beside plain components.
    sweep:
      name: Read accuracy and abundance
      shows: The final scores for noisy and accurate reads, in an even and an uneven community.
    detector:
      name: The overlap detector
      shows: The share of true overlaps found, and of found overlaps that are true.
    benchmark:
      name: Time and memory
      shows: porestream otu with and without feedback, beside minimap2's all-versus-all overlaps.
    long_stream:
      name: A long stream
      shows: Time should grow with the reads, and memory should not.

communities:
  title: OTUs of close relatives and of many species
  items:
    scores:
      name: Species recovered, time and memory
      shows: >-
        porestream otu with no option, beside LRBinner on the same reads. A species is recovered if 90% of its reads are
        in an OTU that is 90% its own. Only species at 2x or more are counted.
    trust:
      name: How far an OTU can be trusted
      shows: >-
        Each label of otus.tsv against the truth. An OTU is whole if it is 90% one species and has 90% of its reads; a
        piece if it is 90% one species and has fewer, or the species is under 2x; a mixture if it is under 90% one
        species; and a replicon if 90% of its reads are from sequences under 500 kb. It may be several of these.

amplicons:
  title: OTUs from amplicons
  items:
    scores:
      name: Scores, time and memory
      shows: porestream otu with no option, beside vsearch and isONclust. Scores are over the reads of known species.
    ten_times:
      name: Ten times the reads
      shows: Time should grow with the reads. Memory should not, nor OTUs beyond the species.

names:
  title: Names of OTUs
  items:
    outcomes:
      name: Strains and species that the references lack
      shows: >-
        What porestream otu --references calls each species of a community, beside the first match of sourmash gather
        for the same OTUs. Where the references lack the species, any species name is wrong.
      needs: a section `names`

kmers:
  title: k-mer counts and unitigs
  items:
    histogram:
      name: The k-mer spectrum
      shows: How many k-mers have each count. Errors make the rare ones, and the genome the peak.
    speed:
      name: Time against memory
      shows: porestream count and graph with several budgets, beside KMC and BCALM 2.
    ten_times:
      name: Ten times the input
      shows: Time should grow with the reads, and memory should not.

reads:
  title: Reads
  items:
    profiles:
      name: Lengths, identities and errors
      shows: Each data set's reads, as minimap2 aligns them to its genomes.
