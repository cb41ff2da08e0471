"""H-eigenvector centrality by XGI, with its default settings. Reading the file is not timed.

Usage: hypergraph.py EDGES.txt
"""

import json
import sys
import time

import xgi

with open(sys.argv[1], encoding="utf-8") as lines:
    graph = xgi.Hypergraph([line.split() for line in lines])

began = time.perf_counter()
centrality = xgi.uniform_h_eigenvector_centrality(graph, seed=0)
print(json.dumps({"seconds": time.perf_counter() - began, "centrality": centrality}))
