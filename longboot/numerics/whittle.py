"""The name under which the worked plugin of release 0.1.0 imports `minimise_local_whittle`."""

from longboot.numerics.local_whittle import minimise_local_whittle as minimise_tilted_sum

__all__ = ["minimise_tilted_sum"]
