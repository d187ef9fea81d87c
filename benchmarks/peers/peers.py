"""The Python peers. A task prints a line for each set-up: its name, its median seconds and its estimates."""
import statistics
import sys
import time
import warnings

import numpy as np

warnings.simplefilter("ignore")
task = sys.argv[1]


def report(name, fit, runs=3):
    times = []
    for _ in range(runs):
        start = time.perf_counter()
        estimates = fit()
        times.append(time.perf_counter() - start)
    print(name, statistics.median(times), *estimates, sep="\t")


def scikit(x, y, **settings):
    import sklearn
    from sklearn.linear_model import LogisticRegression

    sklearn.set_config(assume_finite=True)
    model = LogisticRegression(penalty=None, max_iter=5000, **settings).fit(x, y)
    table = np.column_stack([model.intercept_, model.coef_])
    return table[0] if len(table) == 1 else (table[1:] - table[0]).ravel()


if task == "versions":
    import pandas, sklearn, statsmodels, threadpoolctl

    blas = next(library["version"] for library in threadpoolctl.threadpool_info() if library["internal_api"] == "openblas")
    print(f"statsmodels {statsmodels.__version__}, scikit-learn {sklearn.__version__}, pandas {pandas.__version__}, OpenBLAS {blas}")
    sys.exit()

if task == "command":
    import pandas
    from statsmodels.discrete.discrete_model import Logit

    frame = pandas.read_csv(sys.argv[2], dtype=np.float64)
    response = frame.pop("y")
    frame.insert(0, "const", 1.0)
    print(Logit(response, frame, check_rank=False, hasconst=True).fit(disp=0).summary())
    sys.exit()

values = np.fromfile(sys.argv[2])
columns = values[2:].reshape(int(values[1]) + 1, int(values[0]))
y, x = columns[0], np.ascontiguousarray(columns[1:].T)

if task == "exact":
    from statsmodels.discrete.discrete_model import Logit

    design = np.asfortranarray(np.column_stack([np.ones(len(y)), x]))
    report("scikit-learn newton-cholesky", lambda: scikit(x, y, solver="newton-cholesky", tol=1e-8))
    report("statsmodels Logit", lambda: Logit(y, design, check_rank=False, hasconst=True).fit(disp=0).params)
elif task == "probit":
    from statsmodels.discrete.discrete_model import Probit

    design = np.asfortranarray(np.column_stack([np.ones(len(y)), x]))
    report("statsmodels Probit", lambda: Probit(y, design, check_rank=False, hasconst=True).fit(disp=0).params)
elif task == "lbfgs":
    report("scikit-learn lbfgs", lambda: scikit(x, y))
elif task == "dsyrk":
    from scipy.linalg.blas import dsyrk

    design = np.column_stack([np.ones(len(y)), x])
    by_columns, by_rows = np.asfortranarray(design), np.ascontiguousarray(design).T
    for lower in (0, 1):
        report("OpenBLAS dsyrk", lambda: dsyrk(1.0, by_columns, trans=1, lower=lower)[:0], 5)
        report("OpenBLAS dsyrk", lambda: dsyrk(1.0, by_rows, lower=lower)[:0], 5)
elif task == "sparse":
    from scipy import sparse
    from sklearn.preprocessing import OneHotEncoder

    design = sparse.hstack([x[:, :10], OneHotEncoder(drop="first").fit_transform(x[:, 10:])], format="csr")
    report("scikit-learn lbfgs", lambda: scikit(design, y))
    report("scikit-learn newton-cholesky", lambda: scikit(design, y, solver="newton-cholesky", tol=1e-4))
elif task == "multinomial":
    for tolerance in (100, 10, 1, 1e-4):
        report(f"scikit-learn lbfgs, tol {tolerance:g}", lambda: scikit(x, y, multi_class="multinomial", tol=tolerance))
