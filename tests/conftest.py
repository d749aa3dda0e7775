import os

from hypothesis import HealthCheck, settings

os.environ["OPENBLAS_NUM_THREADS"] = (
    "1"  # before NumPy loads: the test processes already fill the cores
)

settings.register_profile(
    "longboot",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("longboot")
