from proofs_check.algebra.kernel import RealLine

__all__ = ["RealLine"]
