"""Linear models: the bound, and neighbourhoods that HiGHS searches."""
