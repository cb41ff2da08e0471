"""Eigenvector centrality by XGI, with its default settings. Reading the file is not timed.

Usage: hypergraph.py EDGES.txt uniform|h|z
"""

import json
import sys
import time
import warnings

import xgi

with open(sys.argv[1], encoding="utf-8") as lines:
    graph = xgi.Hypergraph([line.split() for line in lines])

began = time.perf_counter()
with warnings.catch_warnings(record=True) as caught:
    warnings.simplefilter("always")
    if sys.argv[2] == "uniform":
        centrality = xgi.uniform_h_eigenvector_centrality(graph, seed=0)
    elif sys.argv[2] == "h":
        centrality = xgi.h_eigenvector_centrality(graph, seed=0)
    else:
        centrality = xgi.z_eigenvector_centrality(graph)
report = {
    "seconds": time.perf_counter() - began,
    "centrality": centrality,
    "converged": not any("converge" in str(warning.message) for warning in caught),
}
print(json.dumps(report))
