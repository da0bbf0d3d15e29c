"""A body of calls, read in exact polynomial arithmetic on whole numbers.

Read `polynomials`, `ledger`, `advice`, `values`, `operators` and `composition`, in that order.
"""
