/- The price of fairness. Each task is priced on its own, and the contracts are added up. -/
namespace Proof
variable {n m : Nat} {I : Instance n m}

/-- Task k goes to `owner`, who gains `level` at this share, and nobody would gain more.
    Every other agent is paid `level` as a subsidy. -/
structure Offer (I : Instance n m) (k : Fin m) where
  owner : Fin n
  share : Rat
  level : Rat
  within : 0 ≤ share ∧ share ≤ 1 ∧ 0 ≤ level
  gains : utility I owner k share = level
  most : ∀ i, utility I i k share ≤ level

def Offer.earns {k : Fin m} (o : Offer I k) : Rat := utility I o.owner k 1 - n * o.level

/-- If no welfare lies between `low` and `high`, raise the share until an agent of high welfare
    gains `low`. The agents of low welfare never gain more than that. -/
theorem offer_across_gap (valid : Valid I) (k : Fin m) {low high : Rat} (h0 : 0 ≤ low)
    (h1 : low ≤ high) (reached : ∃ i, high ≤ utility I i k 1)
    (gap : ∀ i, utility I i k 1 ≤ low ∨ high ≤ utility I i k 1) :
    ∃ o : Offer I k, high - n * low ≤ o.earns := by
  have slope i := Rat.mul_nonneg (valid.probability i k) (valid.reward k)
  have rises i x y (h : x ≤ y) : utility I i k x ≤ utility I i k y := by
    have := Rat.mul_le_mul_of_nonneg_right h (slope i)
    grind [utility]
  have crosses i : ∃ x, high ≤ utility I i k 1 → 0 ≤ x ∧ x ≤ 1 ∧ utility I i k x = low := by
    have := valid.cost i k
    by_cases flat : I.probability i k * I.reward k = 0
    · exact ⟨0, by grind [utility]⟩
    · have rising : 0 < I.probability i k * I.reward k := by have := slope i; grind
      have := @Rat.div_lt_iff (low + I.cost i k) _ 0 rising
      have := @Rat.lt_div_iff 1 (low + I.cost i k) _ rising
      exact ⟨(low + I.cost i k) / (I.probability i k * I.reward k), by grind [utility]⟩
  obtain ⟨share, crosses⟩ := Classical.axiomOfChoice crosses
  obtain ⟨j, -, top, first⟩ := exists_best (-share ·) (high ≤ utility I · k 1) (List.finRange n)
    (by simpa using reached)
  obtain ⟨above, below, gains⟩ := crosses j top
  refine ⟨⟨j, share j, low, ⟨above, below, h0⟩, gains, fun i => ?_⟩, by grind [Offer.earns]⟩
  rcases gap i with small | large
  · exact Rat.le_trans (rises i _ _ below) small
  · exact (crosses i large).2.2 ▸ rises i _ _ (by simpa using first i (by simp) large)

theorem fewer {α : Type} {p q : α → Bool} {list : List α} (weaker : ∀ a, p a → q a)
    (h : ∃ a ∈ list, q a ∧ ¬p a) : list.countP p < list.countP q := by
  induction list with
  | nil => simp at h
  | cons x rest ih =>
    have := List.countP_mono_left (l := rest) fun a _ => weaker a
    obtain ⟨a, mem, h⟩ := h
    have := fun mem => ih ⟨a, mem, h⟩
    grind

def powers (n t : Nat) : Rat := sum fun i : Fin t => (n : Rat) ^ i.val

theorem powers_succ (t : Nat) : powers n (t + 1) = 1 + n * powers n t := by
  simp [powers, sum_succ, Rat.pow_succ, ← sum_mul, Rat.mul_comm]

theorem powers_nonneg (n t : Nat) : 0 ≤ powers n t := by
  simpa [powers, sum_const] using sum_le fun i : Fin t => @Rat.pow_nonneg n i Rat.natCast_nonneg

/-- Each agent of lower welfare costs one more power of n. -/
theorem good_offer (valid : Valid I) (k : Fin m) (t : Nat) (a : Fin n) (able : 0 ≤ utility I a k 1)
    (few : (List.finRange n).countP (utility I · k 1 < utility I a k 1) < t) :
    ∃ o : Offer I k, 0 ≤ o.earns ∧ utility I a k 1 ≤ powers n t * o.earns := by
  induction t generalizing a with
  | zero => omega
  | succ t ih =>
    rw [powers_succ]
    have factor := Rat.mul_nonneg (@Rat.natCast_nonneg n) (powers_nonneg n t)
    let Lower i := 0 ≤ utility I i k 1 ∧ utility I i k 1 < utility I a k 1
    by_cases lower : ∃ i ∈ List.finRange n, Lower i
    · obtain ⟨b, mem, ⟨able', less⟩, next⟩ := exists_best (utility I · k 1) Lower _ lower
      obtain ⟨old, _, bound⟩ := ih b able' <| Nat.lt_of_lt_of_le
        (fewer (by grind) ⟨b, mem, by grind⟩) (Nat.le_of_lt_succ few)
      obtain ⟨new, _⟩ := offer_across_gap valid k able' (Rat.le_of_lt less) ⟨a, Rat.le_refl⟩
        fun i => by have := next i (by simp); grind
      have := Rat.mul_le_mul_of_nonneg_left bound (@Rat.natCast_nonneg n)
      rcases @Rat.le_total old.earns new.earns with better | worse
      · have := Rat.mul_le_mul_of_nonneg_left better factor
        exact ⟨new, by grind⟩
      · exact ⟨old, by grind⟩
    · obtain ⟨o, _⟩ := offer_across_gap valid k Rat.le_refl able ⟨a, Rat.le_refl⟩
        fun i => by have := List.mem_finRange i; grind
      have := Rat.mul_nonneg factor (show 0 ≤ o.earns by grind)
      exact ⟨o, by grind⟩

theorem largest_le {list : List Rat} {x : Rat} (h : 0 ≤ x) (all : ∀ y ∈ list, y ≤ x) :
    list.foldr max 0 ≤ x := by
  induction list <;> grind

theorem best_offer (valid : Valid I) (k : Fin m) :
    ∃ o : Offer I k, 0 ≤ o.earns ∧ welfare I k ≤ powers n n * o.earns := by
  obtain ⟨a, mem, able, top⟩ := exists_best (utility I · k 1) (0 ≤ utility I · k 1)
    (List.finRange n) (by simpa using valid.useful k)
  have few := fewer (p := (utility I · k 1 < utility I a k 1)) (q := fun _ => true) (by simp)
    ⟨a, mem, by simp⟩
  obtain ⟨o, earns, bound⟩ := good_offer valid k n a able (by simpa using few)
  exact ⟨o, earns, Rat.le_trans (largest_le able (by grind)) bound⟩

/-- A sum of offers is EFS, since every agent ends with the sum of their levels. -/
theorem add_offers (o : ∀ k, Offer I k) :
    ∃ C, Feasible I C ∧ EFS I C ∧ revenue I C = ∑ k, (o k).earns := by
  let paid i k := if (o k).owner = i then 0 else (o k).level
  refine ⟨⟨fun k => (o k).owner, fun k => (o k).share, fun i => sum (paid i)⟩, ?_, ?_, ?_⟩
  · refine ⟨fun k => by have := (o k).within; grind, fun i => ?_, fun k => ?_⟩
    · simpa [sum_const] using sum_le (f := fun _ => 0) (g := paid i) fun k => by
        have := (o k).within; grind
    · exact (o k).gains ▸ (o k).within.2.2
  · intro i j _
    have over_one (x : Rat) : x / 1 = x := by grind
    simp only [over_one, Rat.add_zero, view, gain, ← sum_add]
    exact sum_le fun k => by have := (o k).within; have := (o k).gains; have := (o k).most i; grind
  · have each k : (1 - (o k).share) * I.probability (o k).owner k * I.reward k
        = (o k).earns + ∑ i, paid i k := by
      have all := sum_add (paid · k) fun i => if (o k).owner = i then (o k).level else 0
      have same i : paid i k + (if (o k).owner = i then (o k).level else 0) = (o k).level := by
        grind
      simp only [same, sum_const, sum_single] at all
      have := (o k).gains
      grind [Offer.earns, utility]
    have := sum_swap paid
    simp only [revenue, each, sum_add]
    grind

theorem guarantee (valid : Valid I) :
    ∃ C, Feasible I C ∧ EFS I C ∧ 0 ≤ revenue I C ∧ OPT I ≤ powers n n * revenue I C := by
  obtain ⟨o, good⟩ := Classical.axiomOfChoice (best_offer valid)
  obtain ⟨C, feasible, fair, earns⟩ := add_offers o
  refine ⟨C, feasible, fair, ?_, ?_⟩
  · simpa [earns, sum_const] using sum_le fun k => (good k).1
  · rw [earns, ← sum_mul]; exact sum_le fun k => (good k).2

theorem powers_le (t : Nat) : powers n t ≤ ((n : Rat) + 1) ^ t := by
  suffices powers n t ≤ ((n : Rat) + 1) ^ t ∧ 1 ≤ ((n : Rat) + 1) ^ t from this.1
  induction t with
  | zero => simp [powers, sum_zero]; grind
  | succ t ih =>
    have := Rat.mul_le_mul_of_nonneg_left ih.1 (@Rat.natCast_nonneg n)
    have := Rat.mul_le_mul_of_nonneg_left ih.2 (@Rat.natCast_nonneg n)
    have := @Rat.natCast_nonneg n
    rw [powers_succ, Rat.pow_succ]; grind

theorem guarantee_over (valid : Valid I) {factor : Rat} (h : powers n n ≤ factor) :
    ∃ C, Feasible I C ∧ EFS I C ∧ revenue I C ≥ OPT I / factor := by
  obtain ⟨C, feasible, fair, _, _⟩ := guarantee valid
  refine ⟨C, feasible, fair, ?_⟩
  have := Rat.mul_le_mul_of_nonneg_right h ‹0 ≤ revenue I C›
  have := powers_nonneg n n
  have := @Rat.lt_div_iff (revenue I C) (OPT I) factor
  by_cases zero : factor = 0
  · simpa [zero, Rat.div_def]
  · grind

end Proof

/-- Some EFS contract earns at least OPT / (1 + n + ... + n^(n-1)). -/
theorem sharp_bound {n m : Nat} (I : Instance n m) (valid : Valid I) :
    ∃ C, Feasible I C ∧ EFS I C ∧ revenue I C ≥ OPT I / ∑ (i : Fin n), (n : Rat) ^ i.val :=
  Proof.guarantee_over valid Rat.le_refl

/-- So one earns at least OPT / (n + 1)^n. -/
theorem paper_bound {n m : Nat} (I : Instance n m) (valid : Valid I) :
    ∃ C, Feasible I C ∧ EFS I C ∧ revenue I C ≥ OPT I / ((n : Rat) + 1) ^ n :=
  Proof.guarantee_over valid (Proof.powers_le n)

#print axioms sharp_bound
#print axioms paper_bound
