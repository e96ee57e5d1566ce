"""Know a read of the DNA control strand, which Oxford Nanopore's ligation kits add to a library.

The strand is an amplicon of the end of phage lambda. Its reads overlap deeply, as those of a small plasmid would.
"""

from porestream.resolve.account import thresholds
from porestream.resolve.graph._seeds import sampled_kmers

_KMER_LENGTH = 15
_KMER_SHARE = 1 / 8
# What `markers_of` gives for bases 45,042 to 48,480 of lambda (GenBank NC_001416.1), in hexadecimal.
_HASHES = """
    002ccb5 00385d2 005b0b1 00a899b 00b774a 00f67c5 011b1f2 011e0fc 01207ea 0131b9a 01dc2c5 01e3972 02455da 0249234
    0290872 0328ba2 032d17a 046e95b 057e28a 05aba95 06aef70 06f0b49 073ad60 074f798 0755519 07c13b2 07f66f9 07fd71e
    081596e 0817ced 081d0db 08618c6 088bb70 09193cd 093f565 0a64bdd 0ad8de1 0ae3e3a 0b428ec 0b4ec5c 0b51729 0bafc4a
    0bfdb6b 0c04011 0c189ac 0c3d31c 0cf7a56 0d471e1 0d5e8ed 0e70309 0ebbd1d 0f5bf32 0f7f761 1023a3d 1039532 103a45a
    10b8482 10e6235 110b347 11cfb9d 11e7dda 1213b2a 12a4704 13487d2 13630bd 13b4e72 140cb91 1415401 14154c9 14ae7c1
    14ef4d1 14f0050 1525aa2 152f6d8 1560dda 15a0ec5 15e5c52 164923b 1651c76 1655455 16a1e77 16be949 17caa5d 1802b32
    1813e99 1873070 19c6079 1a04535 1a59cb1 1a60047 1a73d9a 1aa2f69 1ad37ea 1b858d1 1c0dbae 1c97a81 1ca63b1 1d12469
    1d565f1 1d83431 1dbe858 1e7db39 1f1f422 1f37bda 1f7e1c1 1fb2e5a 1fcf25a 1fe1a00 2018f86 204faca 20a02bd 21ea78d
    21ffa6e 225831a 2267bee 22cc678 236ecf2 2399caa 23b84ba 23cd882 23ed045 241185a 242af1d 2434dd4 244926d 247285a
    24993ce 252425e 252c33e 253ae72 25859e0 25fe247 26a63cc 274f630 27552b1 27a23f9 27ddd4d 27f531d 27fef9a 2854b39
    28c8c51 28caf54 291a0dd 295eec6 29f2959 29ff3bd 2a23e3a 2a4d659 2abeedc 2ae438d 2b71dd1 2b7a51d 2b9ec02 2bd6d02
    2c0f389 2c44a68 2c896aa 2ced832 2d78609 2d9a941 2ea834e 2ee115d 2f8cac9 2f99a21 2fed242 304bc6f 30628ab 324a0c0
    3253106 32eb6ae 3329e1d 3355fa1 336e64d 33926f5 33c94b6 33f031a 34ea2e0 35473d5 35660a0 356c94d 3587d6a 35ba006
    35ba34e 36bb65d 3709021 37286fa 374de42 37bcc98 37c840b 383537e 384ce5b 388e22e 39191be 39194a6 3986f96 3a2ebf1
    3a387f6 3ba392f 3c31a85 3c45f67 3c47a1a 3c79f72 3c82334 3dc2ca2 3de2a65 3e1bbe1 3eb3621 3f65c5d 3faf376 3fd4fde
    4001e77 40242e5 406083b 40698a6 4111136 414692e 4160d22 41b9e19 420e36a 42bddee 43c3204 4438de1 443fbce 44a6f66
    44b1aae 44c1a97 44f4e91 45681e8 459cc7c 45a15aa 45fa474 464247c 4680b6e 4693bf8 46cabee 4717725 477181c 482d0f2
    487740a 48bb733 48ca3fe 4905302 4920db6 493abe7 497174e 49ec32d 4a04982 4a4ad32 4a6063d 4ab7761 4afe3d3 4b26a65
    4ba8195 4bba5e1 4bd4279 4d4fd02 4d70a82 4dafe9d 4dd71d9 4de1b23 4e13276 4e210d1 4e641fd 4e66b0d 4e9bece 4ee7e1a
    5064061 506692e 50a8df9 50b4cd4 50e6b71 5116c30 51406ce 5196aa1 51a6ee5 5230465 5243f19 52903a4 52cca3a 531aa86
    541ff1d 542354a 5427139 54e9c90 54ec003 54f079d 5556f9e 55bc868 562234e 5655479 56a8bf8 56a9575 56bbadb 56e81ed
    574a60b 57e8ad4 58ba90b 59800d9 5a1d42c 5ae53d5 5b07fee 5b22b57 5b61fc1 5b91768 5bb1fc7 5bbab3e 5d35993 5d6bd5e
    5e1dcbe 5e492d1 5e556c9 5e59a42 5ec7c81 5ec8209 5f093e3 5f0e1b5 606e741 60a49b6 6135ed1 61d0ea4 6235af9 626b53e
    62872e1 62933b5 62a49f9 62df471 62e7a13 633f461 63e089d 6418486 6424e7a 6425620 648cc90 66f0379 6729385 6791839
    67a961d 6819fe7 68645cb 68928c5 6921fd2 692a852 6933e65 6980ba5 69a8f02 6a21a07 6a35a96 6a4a528 6a4f061 6a84514
    6af57d4 6b4734e 6b992e8 6bae915 6be72a9 6c01681 6c0b007 6c27165 6c3731d 6c42832 6c59f11 6c666e6 6c9a85d 6d06718
    6d0fe0c 6d18172 6d206f2 6d26900 6d2ad6d 6d7a950 6db1182 6dca779 6ddb8ad 6e55aa2 6ea56ca 6f52320 6f72ccc 7009c05
    702380e 705ed05 70e6ced 70f6d20 71ac73e 728192d 729e2a1 72c041d 73614e3 73a98aa 7438eca 744dc62 74a41d9 74fd30a
    753b632 759b9c5 75baf0a 767beec 770b61c 771ec0e 77408fa 7742835 775fe31 7789185 7791b49 77dbac8 77ed32c 78bd426
    78c7948 78def62 7926932 7950a86 795e4d1 7a19d86 7a37f36 7a8fb38 7aa7f52 7ae3f71 7c8f491 7d26070 7d27591 7d5a7f6
    7da5045 7dd8663 7df4c62 7e0e0da 7e388e3 7e55d0d 7f3865a 7f93297 7fac3fe
"""
MARKERS = frozenset(int(word, 16) for word in _HASHES.split())


def markers_of(sequence: bytes) -> set[int]:
    """Return the hashes of a sample of a sequence's k-mers, which is the same for both strands."""
    return set(memoryview(sampled_kmers(sequence, _KMER_LENGTH, _KMER_SHARE)).cast("Q"))


def is_control(sequence: bytes) -> bool:
    """Return whether a read is of the control strand."""
    if len(sequence) > thresholds.MAX_CONTROL_LENGTH:
        return False
    needed = max(thresholds.MIN_MARKERS, len(sequence) / thresholds.MAX_BASES_PER_MARKER)
    return len(markers_of(sequence) & MARKERS) >= needed
