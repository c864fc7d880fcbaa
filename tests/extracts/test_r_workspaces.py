"""A data frame is read whatever else R saved beside it."""

import pandas as pd
import pytest
from needs import run_r

from surveycells import InputError
from surveycells.extracts.readers.opening import open_extract
from surveycells.keys.file_options import FileOptions

pytestmark = pytest.mark.xdist_group("workspaces")


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    folder = tmp_path_factory.mktemp("workspaces")
    run_r(
        r"""a_raw <- as.raw(0:255); a_complex <- 1i; a_long <- 1:1e9; a_call <- quote(f(x, , y = 2)); a_sum <- sum
        a_compiled <- compiler::cmpfun(function(x, ...) { for (i in x) if (i) function(z) z; switch(x, a = 1) })
        a_library <- list(lm, glm, base::mapply, `if`, asNamespace("stats"), as.environment("package:stats"), baseenv())
        a_env <- new.env(); a_env$self <- a_env; delayedAssign("later", stop(), assign.env = a_env)
        setClass("P", representation(x = "numeric")); a_s4 <- new("P", x = 1); a_pointer <- new("externalptr")
        a_fit <- lm(dist ~ speed, cars); a_rc <- setRefClass("R", fields = list(x = "numeric"))$new(x = 1)
        for (i in 1:1500) assign(paste0("b", i), i)
        z <- data.frame(id = 1:3, y = c(0.5, NA, -1e-3), s = c("Zo\u00eb \\?\"", "", NA), ok = c(TRUE, NA, FALSE),
          sorted = sort(c(3, 1, 2)), text = as.character(c(1e5, 0.25, 123456)), bytes = as.raw(1:3), wave = 1i)
        save(list = ls(), file = "all.RData"); save(list = setdiff(ls(), "a_long"), file = "v2.RData", version = 2)
        save(list = ls(), file = "text.RData", ascii = TRUE); saveRDS(z, "hex.rds", ascii = NA)
        writeBin(serialize(z, NULL, xdr = FALSE), "native.rds"); save(a_raw, file = "none.RData")""",
        folder,
    )
    return folder


def read(path, *columns):
    return pd.concat(open_extract(path, FileOptions(), dict.fromkeys(columns, False)).batches())


@pytest.mark.parametrize("name", ["all.RData", "v2.RData", "text.RData", "hex.rds", "native.rds"])
def test_the_frame_is_read(files, name):
    expected = {
        "id": [1, 2, 3],
        "y": [0.5, None, -0.001],
        "s": ['Zoë \\?"', None, None],
        "ok": [1, None, 0],
        "sorted": [1, 2, 3],
        "text": ["1e+05", "0.25", "123456"],
    }
    found = read(files / name, *expected)
    assert found.astype(object).where(found.notna(), None).to_dict("list") == expected


def test_refusals_give_the_true_reason(files):
    for column in ("bytes", "wave"):
        with pytest.raises(InputError, match=rf"hex.rds, column {column}: .* raw, complex"):
            read(files / "hex.rds", column)
    with pytest.raises(InputError, match="holds no data frame"):
        read(files / "none.RData", "id")
