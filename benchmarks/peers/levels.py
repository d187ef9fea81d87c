"""The Python peers on a sparse design, with a ridge of C = 1. Levels/Peer.cs describes the exchange."""
import sys
import time
import warnings

import numpy as np
import sklearn
from scipy import sparse
from scipy.sparse.linalg import LinearOperator, cg
from scipy.special import expit
from sklearn.linear_model import LogisticRegression

warnings.simplefilter("ignore")
sklearn.set_config(assume_finite=True)
name, folder, tolerance, runs = sys.argv[1], sys.argv[2], float(sys.argv[3]), int(sys.argv[4])

with open(f"{folder}/design", "rb") as file:
    rows, width, cells = np.fromfile(file, np.int32, 3)
    y = np.fromfile(file, np.float64, rows)
    starts = np.fromfile(file, np.int32, rows + 1)
    indices = np.fromfile(file, np.int32, cells)
    x = sparse.csr_matrix((np.fromfile(file, np.float64, cells), indices, starts), shape=(rows, width))


def scikit():
    solver, dual = name.removesuffix("-dual"), name.endswith("-dual")
    model = LogisticRegression(C=1, solver=solver, dual=dual, tol=tolerance, max_iter=100_000, random_state=0)
    model.fit(x, y)
    return np.concatenate([model.intercept_, model.coef_[0]])


def optimum():
    """Newton's method by conjugate gradients, until a step promises less than a share of the objective."""
    design = sparse.hstack([np.ones((rows, 1)), x], format="csr")
    squares = design.power(2)
    ridge = np.concatenate([[float(name == "optimum-liblinear")], np.ones(width)])

    def objective(b):
        t = design @ b
        return np.logaddexp(0, t).sum() - y @ t + ridge @ b**2 / 2

    b = np.zeros(width + 1)
    while True:
        p = expit(design @ b)
        w = p * (1 - p)
        gradient = design.T @ (y - p) - ridge * b
        curvature = LinearOperator((width + 1, width + 1), lambda v: design.T @ (w * (design @ v)) + ridge * v)
        scaling = sparse.diags(1 / (squares.T @ w + ridge))
        step, _ = cg(curvature, gradient, M=scaling, atol=1e-2 * np.linalg.norm(gradient))
        before = objective(b)
        if gradient @ step < tolerance * before:
            return b + step
        while objective(b + step) > before:
            step /= 2
        b += step


print("ready", flush=True)
for _ in range(runs):
    start = time.perf_counter()
    estimates = optimum() if name.startswith("optimum") else scikit()
    seconds = time.perf_counter() - start
    estimates.tofile(f"{folder}/estimates")
    print(seconds, flush=True)
    sys.stdin.readline()
