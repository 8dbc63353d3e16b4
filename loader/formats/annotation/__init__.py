"""Annotations in GFF3, GTF, GenBank and EMBL: their coding sequences, places and proteins."""
