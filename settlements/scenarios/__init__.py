"""Stored cascades: their inputs, computation, workbooks, comparison and adoption."""
