/- From a notion of fairness to linear rows, which every fair contract makes at least 0. -/
namespace Proof
variable {n m : Nat} (I : Instance n m) (C : Contract n m)

inductive Atom (n m : Nat)
  | one | kept | subsidy (i : Fin n) | view (i j : Fin n) | gain (i : Fin n) (l : Fin m)

def kept (j : Fin n) (k : Fin m) (share : Rat) := (1 - share) * I.probability j k * I.reward k

def Atom.value : Atom n m → Rat
  | one => 1
  | kept => ∑ k, Proof.kept I (C.owner k) k (C.share k)
  | subsidy i => C.subsidy i
  | view i j => _root_.view I C i j
  | gain i l => _root_.gain I C i l

abbrev Row (n m : Nat) := List (Rat × Atom n m)
def Row.value (row : Row n m) : Rat := (row.map fun (rate, a) => rate * a.value I C).sum
def Row.times (x : Rat) (row : Row n m) : Row n m := row.map fun (rate, a) => (x * rate, a)

theorem value_nil : Row.value I C [] = 0 := rfl

theorem value_cons (rate : Rat) (a : Atom n m) (row : Row n m) :
    Row.value I C ((rate, a) :: row) = rate * a.value I C + row.value I C := rfl

theorem value_append (a b : Row n m) : Row.value I C (a ++ b) = a.value I C + b.value I C := by
  induction a <;> grind [Row.value]

theorem value_times (x : Rat) (row : Row n m) : (row.times x).value I C = x * row.value I C := by
  induction row <;> grind [Row.value, Row.times]

theorem value_flatMap {α : Type} (f : α → Row n m) (list : List α) :
    Row.value I C (list.flatMap f) = (list.map fun a => (f a).value I C).sum := by
  induction list <;> simp [value_nil, value_append, *]

/-- A linear expression as it is written, so that its value unfolds to the words of a notion. -/
inductive Term (n m : Nat)
  | const (x : Rat) | atom (a : Atom n m) | add (a b : Term n m) | sub (a b : Term n m)
  | neg (a : Term n m) | times (x : Rat) (a : Term n m) | mul (a : Term n m) (x : Rat)
  | div (a : Term n m) (x : Rat) | sum (f : Fin n → Term n m)

def Term.view (i j : Fin n) : Term n m := atom (.view i j)
def Term.subsidy (i : Fin n) : Term n m := atom (.subsidy i)

def Term.value : Term n m → Rat
  | const x => x
  | atom a => a.value I C
  | add a b => a.value + b.value
  | sub a b => a.value - b.value
  | neg a => -a.value
  | times x a => x * a.value
  | mul a x => a.value * x
  | div a x => a.value / x
  | sum f => ∑ i, (f i).value

def Term.row : Term n m → Row n m
  | const x => [(x, .one)]
  | atom a => [(1, a)]
  | add a b => a.row ++ b.row
  | sub a b => a.row ++ b.row.times (-1)
  | neg a => a.row.times (-1)
  | times x a | mul a x => a.row.times x
  | div a x => a.row.times x⁻¹
  | sum f => (List.finRange n).flatMap fun i => (f i).row

theorem value_row (t : Term n m) : t.row.value I C = t.value I C := by
  induction t <;>
    simp only [Term.row, Term.value, value_nil, value_cons, value_append, value_times,
      value_flatMap, Atom.value, Rat.div_def, sum, *] <;> grind

def atLeast (a b : Term n m) : Row n m := (a.sub b).row

theorem atLeast_holds {a b : Term n m} (h : a.value I C ≥ b.value I C) :
    0 ≤ (atLeast a b).value I C := by
  rw [atLeast, value_row, Term.value]; grind

/-- A notion as it is written. `Holds` unfolds to the definition in the model. -/
inductive Notion (n m : Nat)
  | anything | unsubsidised | ge (a b : Term n m) | eq (a b : Term n m) | and (a b : Notion n m)
  | each (f : Fin n → Notion n m) | pairs (f : Fin n → Fin n → Notion n m)
  | ef1 (w : Fin n → Rat) | efx (w : Fin n → Rat)

def Notion.Holds : Notion n m → Prop
  | anything => True
  | unsubsidised => Unsubsidised C
  | ge a b => a.value I C ≥ b.value I C
  | eq a b => a.value I C = b.value I C
  | and a b => a.Holds ∧ b.Holds
  | each f => ∀ i, (f i).Holds
  | pairs f => ∀ i j, i ≠ j → (f i j).Holds
  | ef1 w => EF1 I C w
  | efx w => EFX I C w

instance Notion.decidable : (notion : Notion n m) → Decidable (notion.Holds I C)
  | and a b => @instDecidableAnd _ _ a.decidable b.decidable
  | each f => @Nat.decidableForallFin _ _ fun i => (f i).decidable
  | pairs f => have := fun i j => (f i j).decidable; by unfold Holds; infer_instance
  | anything | ge .. | eq .. => by unfold Holds; infer_instance
  | unsubsidised => by unfold Holds Unsubsidised; infer_instance
  | ef1 _ => by unfold Holds EF1 Unsubsidised; infer_instance
  | efx _ => by unfold Holds EFX Unsubsidised; infer_instance

section
open Term
variable (w : Fin n → Rat := fun _ => 1) (ε : Rat := 0)
def lot (i j : Fin n) : Term n m := add (.view i j) (subsidy j)
def Notion.efs : Notion n m :=
  pairs fun i j => ge (add (div (lot i i) (w i)) (const ε)) (div (lot i j) (w j))
def Notion.props : Notion n m :=
  each fun i => ge (div (lot i i) (w i)) (div (.sum (lot i)) (∑ j, w j))
def Notion.eqs : Notion n m := pairs fun i j => eq (div (lot i i) (w i)) (div (lot j j) (w j))
def Notion.budget (most : Rat) : Notion n m := ge (const most) (.sum subsidy)

/-- i does not envy j once task l is left out. -/
def relieved (w : Fin n → Rat) (i j : Fin n) (l : Fin m) : Row n m :=
  atLeast (div (.view i i) (w i)) (div (sub (.view i j) (atom (.gain i l))) (w j))
def earning (amount : Rat) : Row n m := atLeast (sub (atom .kept) (.sum subsidy)) (const amount)
end

def others (i : Fin n) := (List.finRange n).filter (i ≠ ·)

/-- The rows that hold whoever owns the tasks. -/
def Notion.rows : Notion n m → List (Row n m)
  | anything => []
  | ge a b | eq a b => [atLeast a b]
  | and a b => a.rows ++ b.rows
  | each f => (List.finRange n).flatMap fun i => (f i).rows
  | pairs f => (List.finRange n).flatMap fun i => (others i).flatMap fun j => (f i j).rows
  | unsubsidised | ef1 _ | efx _ => [atLeast (.const 0) (.sum .subsidy)]

/-- Those that hold as well once j owns task l. -/
def Notion.rowsOwning (j : Fin n) (l : Fin m) : Notion n m → List (Row n m)
  | efx w => (others j).map (relieved w · j l)
  | _ => []

variable {I C} {notion : Notion n m}

theorem rows_hold (h : notion.Holds I C) : ∀ row ∈ notion.rows, 0 ≤ row.value I C := by
  have unpaid (h : Unsubsidised C) : 0 ≤ (atLeast (.const 0) (.sum .subsidy)).value I C :=
    atLeast_holds I C (by simp [Term.value, Term.subsidy, Atom.value, h _, sum_const])
  induction notion with
  | anything => simp [Notion.rows]
  | ge a b => simpa [Notion.rows] using atLeast_holds I C h
  | eq a b => simpa [Notion.rows] using atLeast_holds I C (Rat.le_iff_eq_or_lt.2 (.inr h.symm))
  | and a b first second => exact List.forall_mem_append.2 ⟨first h.1, second h.2⟩
  | each f ih => exact List.forall_mem_flatMap.2 fun i _ => ih i (h i)
  | pairs f ih =>
    exact List.forall_mem_flatMap.2 fun i _ => List.forall_mem_flatMap.2 fun j other =>
      ih i j (h i j (by simpa [others] using other))
  | unsubsidised => simpa [Notion.rows] using unpaid h
  | ef1 | efx => simpa [Notion.rows] using unpaid h.1

theorem rowsOwning_hold (h : notion.Holds I C) (l : Fin m) :
    ∀ row ∈ notion.rowsOwning (C.owner l) l, 0 ≤ row.value I C := by
  cases notion with
  | efx w =>
    exact List.forall_mem_map.2 fun i other =>
      atLeast_holds I C (h.2 i _ (Ne.symm (by simpa [others] using other)) l rfl)
  | _ => simp [Notion.rowsOwning]

end Proof
