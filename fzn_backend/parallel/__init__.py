"""The native search on several threads (`-p`) and on a Dask cluster (`--cluster`)."""
