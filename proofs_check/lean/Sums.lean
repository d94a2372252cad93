/- Facts about finite sums and maxima, which Lean's core lacks. -/
namespace Proof
variable {n m : Nat}

theorem sum_zero (f : Fin 0 → Rat) : sum f = 0 := rfl

theorem sum_succ (f : Fin (n + 1) → Rat) : sum f = f 0 + ∑ i, f (Fin.succ i) := by
  simp [sum, List.finRange_succ, Function.comp_def]

theorem sum_le {f g : Fin n → Rat} (h : ∀ i, f i ≤ g i) : sum f ≤ sum g := by
  induction n with
  | zero => exact Rat.le_refl
  | succ n ih => have := ih fun i => h i.succ; have := h 0; rw [sum_succ f, sum_succ g]; grind

theorem sum_add (f g : Fin n → Rat) : ∑ i, (f i + g i) = sum f + sum g := by
  induction n with
  | zero => simp only [sum_zero]; grind
  | succ n ih => simp only [sum_succ, ih]; grind

theorem sum_mul (x : Rat) (f : Fin n → Rat) : ∑ i, x * f i = x * sum f := by
  induction n with
  | zero => simp only [sum_zero]; grind
  | succ n ih => simp only [sum_succ, ih]; grind

theorem sum_const (x : Rat) : (sum fun _ : Fin n => x) = n * x := by
  induction n with
  | zero => simp [sum_zero]
  | succ n ih => simp only [sum_succ, ih]; grind

theorem sum_single (j : Fin n) (f : Fin n → Rat) : (∑ i, if j = i then f i else 0) = f j := by
  induction n with
  | zero => exact j.elim0
  | succ n ih =>
    cases j using Fin.cases
    · simp [sum_succ, sum_const, (Fin.succ_ne_zero _).symm, Rat.add_zero]
    · simp [sum_succ, ih, Fin.succ_ne_zero, Rat.zero_add]

theorem sum_swap (f : Fin n → Fin m → Rat) : ∑ i, ∑ k, f i k = ∑ k, ∑ i, f i k := by
  induction n with
  | zero => simp [sum_zero, sum_const]
  | succ n ih => simp only [sum_succ, ih, sum_add]

/-- Among the members of a list that have a property, if any has, one scores the most. -/
theorem exists_best {α : Type} (score : α → Rat) (P : α → Prop) (list : List α)
    (h : ∃ a ∈ list, P a) : ∃ a ∈ list, P a ∧ ∀ b ∈ list, P b → score b ≤ score a := by
  induction list with
  | nil => simp at h
  | cons x rest ih =>
    by_cases later : ∃ a ∈ rest, P a
    · obtain ⟨a, _, _, _⟩ := ih later
      by_cases P x ∧ score a ≤ score x
      · exact ⟨x, by grind⟩
      · exact ⟨a, by grind⟩
    · exact ⟨x, by grind⟩

end Proof
