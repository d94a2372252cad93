/- What the paper assumes of an instance, and OPT, the revenue with no fairness condition. -/
section
variable {n m : Nat} (I : Instance n m)
structure Valid : Prop where
  reward : ∀ k, 0 ≤ I.reward k
  probability : ∀ i k, 0 ≤ I.probability i k
  cost : ∀ i k, 0 ≤ I.cost i k
  useful : ∀ k, ∃ i, 0 ≤ utility I i k 1  -- Assumption 2.1

def welfare k := ((List.finRange n).map fun i => utility I i k 1).foldr max 0  -- the largest
def OPT := ∑ k, welfare I k
end
