/- The model: Section 2 of "Strict Fairness at What Cost? Envy-Free Contracts with Subsidies", by
   Castiglioni, Chen and Li. There are n agents i, j and m tasks k, l, all numbered from 0. -/
set_option autoImplicit false
def sum {n : Nat} (f : Fin n → Rat) : Rat := ((List.finRange n).map f).sum
notation:max "∑ " i ", " term:67 => sum fun i => term

structure Instance (n m : Nat) where
  reward : Fin m → Rat
  probability : Fin n → Fin m → Rat
  cost : Fin n → Fin m → Rat

structure Contract (n m : Nat) where
  owner : Fin m → Fin n  -- so every task goes to exactly one agent
  share : Fin m → Rat
  subsidy : Fin n → Rat

section
variable {n m : Nat} (I : Instance n m) (C : Contract n m)
def utility i k (share : Rat) := share * I.probability i k * I.reward k - I.cost i k
def gain i k := max (utility I i k (C.share k)) 0  -- an agent may shirk
def view i j := ∑ k, if C.owner k = j then gain I C i k else 0  -- what j's tasks would bring i
def revenue := ∑ k, (1 - C.share k) * I.probability (C.owner k) k * I.reward k - ∑ i, C.subsidy i

def Feasible := (∀ k, 0 ≤ C.share k ∧ C.share k ≤ 1) ∧ (∀ i, 0 ≤ C.subsidy i) ∧
  ∀ k, 0 ≤ utility I (C.owner k) k (C.share k)  -- the effort constraints
def Unsubsidised := ∀ i, C.subsidy i = 0

-- Unless they are given, every agent's weight w is 1, and the tolerance ε is 0.
variable (w : Fin n → Rat := fun _ => 1) (ε : Rat := 0)
def EFS := ∀ i j, i ≠ j →
  (view I C i i + C.subsidy i) / w i + ε ≥ (view I C i j + C.subsidy j) / w j
def PROPS := ∀ i,
  (view I C i i + C.subsidy i) / w i ≥ (∑ j, (view I C i j + C.subsidy j)) / ∑ j, w j
def EQS := ∀ i j, i ≠ j → (view I C i i + C.subsidy i) / w i = (view I C j j + C.subsidy j) / w j
def EF := EFS I C w ε ∧ Unsubsidised C
def PROP := PROPS I C w ∧ Unsubsidised C
def EQ := EQS I C w ∧ Unsubsidised C
def EF1 := Unsubsidised C ∧ ∀ i j, i ≠ j → (∀ l, C.owner l ≠ j) ∨
  ∃ l, C.owner l = j ∧ view I C i i / w i ≥ (view I C i j - gain I C i l) / w j
def EFX := Unsubsidised C ∧ ∀ i j, i ≠ j →
  ∀ l, C.owner l = j → view I C i i / w i ≥ (view I C i j - gain I C i l) / w j
end
