"""Tables of hits and of SymBets, and the compressions and encodings under every reader."""

import bz2
import gzip
import lzma

import numpy as np
import zstandard

from symbet.core.records import Proteome
from symbet.loader.formats.hit_tables import read_hits, read_labelled_hits
from symbet.loader.formats.symbet_tables import genomes_of_symbets, read_symbets
from tests.fuzz.parser import Parser

TRACED = ("symbet.loader.formats", "symbet.core.records")

GENOMES = [
    Proteome(name, ids, [""] * len(ids), ["MKV" * 30] * len(ids))
    for name, ids in {"p": ["a", "b", "x"], "q": ["c", "sp|P1|D_Q", "x"], "r": ["e", "f.1"]}.items()
]
_ROWS = (
    "a\tc\t90.5\t80\t3\t0\t1\t80\t2\t81\t1e-30\t120\nc\ta\t90\t80\t3\t0\t2\t81\t1\t80\t0.0\t99.5\n"
    "p|x\tq|x\t50\t20\t3\t0\t1\t20\t1\t20\t1e-9\t40\n"
    "p|x\tq|x\t50\t20\t3\t0\t15\t60\t70\t30\t1e-5\t30\n"
    "b\te\t50\t20\t3\t0\t1\t20\t1\t20\t1e-9\t40\n"
)
_HITS = [
    _ROWS,
    _ROWS.replace("\t", ","),
    _ROWS.replace("\t", " ").encode("utf-16"),
    "# BLASTP 2.15\n# Fields: query id, subject id, evalue, bit score\n"
    "a\tP1\t1e-9\t50\nb\te\t0\t9\n",
    'query;target;evalue;bits;qlen;tlen\n"a";"c";1e-9;50;90;90\ne;b;1e-9;50;90;90\n',
    gzip.compress(_ROWS.encode(), 0, mtime=0),
    *(pack(_ROWS.encode()) for pack in (bz2.compress, lzma.compress, zstandard.compress)),
]
_SYMBETS = [
    "genome_a\tgene_a\tgenome_b\tgene_b\tbits\tevalue\np\ta\tq\tc\t50\t1e-9\nq\tc\tr\te\t7\t0\n",
    "p|a q|c 5\nq|c r|e 2.5\nr|e p|a 1\np|a p|b 3\n",
    'source,target\n"p|x","q|x"\nq|x,r|e\n',
    "p;a;q;c\np;b;r;e\n",
]


def pairs_of(genomes):
    return np.transpose(np.triu_indices(len(genomes))).astype(np.int32)


def symbets_among(genomes, path):
    return list(read_symbets([path], genomes, pairs_of(genomes)))


PARSERS = {
    "hits": Parser(lambda path: list(read_hits([path], GENOMES, pairs_of(GENOMES), 1e-3)), _HITS),
    "hits_alone": Parser(lambda path: read_labelled_hits(path, 1e-3), _HITS[:5]),
    "symbets": Parser(lambda path: symbets_among(GENOMES, path), _SYMBETS),
    "symbets_alone": Parser(lambda path: symbets_among(genomes_of_symbets([path]), path), _SYMBETS),
}
