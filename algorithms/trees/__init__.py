"""Gene trees, the species tree, and the orthologs and HOGs that their reconciliation gives."""
