"""The functions that `verify` exports. Each checks its arguments and hands the work down."""
