"""The scales, and where everything stands on the paper."""
