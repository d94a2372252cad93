/- The certificate rule, and why it is sound. A tree divides the contracts into cases. At a leaf,
   weighted rows are added to the goal, and the sum is bounded task by task. -/
namespace Proof
variable {n m : Nat} (I : Instance n m) (C : Contract n m)

/-! ### Only the kinks matter -/

def gainAt (i : Fin n) (k : Fin m) (share : Rat) := max (utility I i k share) 0

/-- 0, 1, and each share at which an agent starts to gain. -/
def kinks (k : Fin m) : List Rat :=
  List.eraseDups <|
    0 :: 1 :: (List.finRange n).map fun i => I.cost i k / (I.probability i k * I.reward k)

def offers (j : Fin n) (k : Fin m) : List Rat :=
  (kinks I k).filter fun x => 0 ≤ x ∧ x ≤ 1 ∧ 0 ≤ utility I j k x

theorem same_sign {q c x y : Rat} (above : c / q ≤ x → c / q ≤ y) (below : x ≤ c / q → y ≤ c / q) :
    (0 ≤ x * q - c → 0 ≤ y * q - c) ∧ (x * q - c ≤ 0 → y * q - c ≤ 0) := by
  by_cases flat : q = 0
  · simp [flat]
  have root := @Rat.div_mul_cancel c q flat
  generalize c / q = wage at *
  have order (a b q : Rat) (h : 0 < q) : a * q ≤ b * q ↔ a ≤ b := by
    simp only [← Rat.not_lt, Rat.mul_lt_mul_right h]
  obtain ⟨size, positive, sign⟩ : ∃ size, 0 < size ∧ (q = size ∨ q = -size) :=
    if h : 0 < q then ⟨q, by grind⟩ else ⟨-q, by grind⟩
  rw [← order _ x _ positive, ← order _ y _ positive] at above
  rw [← order x _ _ positive, ← order y _ _ positive] at below
  rcases sign with rfl | rfl <;> grind

theorem mixed_gain {t a b x : Rat} (mix : x = t * a + (1 - t) * b)
    (up : 0 ≤ x → 0 ≤ a ∧ 0 ≤ b) (down : x ≤ 0 → a ≤ 0 ∧ b ≤ 0) :
    max x 0 = t * max a 0 + (1 - t) * max b 0 := by
  rcases @Rat.le_total 0 x with h | h
  · have clip (y : Rat) (h : 0 ≤ y) : max y 0 = y := by grind
    rw [clip x h, clip a (up h).1, clip b (up h).2, mix]
  · simp [Rat.max_def, h, down h, Rat.add_zero]

/-- A share is a mix of the kinks on either side of it, and so is every gain. -/
theorem between_kinks {j : Fin n} {k : Fin m} {x : Rat} (within : 0 ≤ x ∧ x ≤ 1)
    (effort : 0 ≤ utility I j k x) :
    ∃ a ∈ offers I j k, ∃ b ∈ offers I j k, ∃ t, 0 ≤ t ∧ t ≤ 1 ∧ x = t * a + (1 - t) * b ∧
      ∀ i, gainAt I i k x = t * gainAt I i k a + (1 - t) * gainAt I i k b := by
  have zero : 0 ∈ kinks I k := by simp [kinks]
  have one : 1 ∈ kinks I k := by simp [kinks]
  obtain ⟨a, ha, ax, left⟩ := exists_best (·) (· ≤ x) _ ⟨0, zero, within.1⟩
  obtain ⟨b, hb, xb, right⟩ := exists_best (-·) (x ≤ ·) _ ⟨1, one, within.2⟩
  simp only [Rat.neg_le_neg_iff] at right
  have := left 0 zero within.1
  have := right 1 one within.2
  have sign i y (ay : a ≤ y) (yb : y ≤ b) : (0 ≤ utility I i k x → 0 ≤ utility I i k y) ∧
      (utility I i k x ≤ 0 → utility I i k y ≤ 0) := by
    have wage : I.cost i k / (I.probability i k * I.reward k) ∈ kinks I k := by simp [kinks]
    simp only [utility, Rat.mul_assoc]
    exact same_sign (fun h => Rat.le_trans (left _ wage h) ay)
      fun h => Rat.le_trans yb (right _ wage h)
  have ab := Rat.le_trans ax xb
  have sa i := sign i a Rat.le_refl ab
  have sb i := sign i b ab Rat.le_refl
  obtain ⟨t, t0, t1, mix⟩ : ∃ t : Rat, 0 ≤ t ∧ t ≤ 1 ∧ x = t * a + (1 - t) * b := by
    clear sign sa sb left right
    by_cases a = b
    · exact ⟨0, by grind⟩
    have width : 0 < b - a := by grind
    have := @Rat.div_lt_iff (b - x) _ 0 width
    have := @Rat.lt_div_iff 1 (b - x) _ width
    exact ⟨(b - x) / (b - a), by grind⟩
  refine ⟨a, ?_, b, ?_, t, t0, t1, mix, fun i => mixed_gain (by simp only [utility, mix]; grind)
    (fun h => ⟨(sa i).1 h, (sb i).1 h⟩) fun h => ⟨(sa i).2 h, (sb i).2 h⟩⟩
  · simp [offers, *, (sa j).1 effort, Rat.le_trans ax within.2]
  · simp [offers, *, (sb j).1 effort, Rat.le_trans within.1 xb]

/-! ### The checker. It works in integers over one denominator D, which the kernel does faster. -/

def whole (D : Nat) (x : Rat) : Int := x.num * (D / x.den : Nat)
def fits (D : Nat) (x : Rat) : Bool := D % x.den == 0

def offersFit (D : Nat) : Prop := ∀ j k, ∀ x ∈ offers I j k,
  fits D (kept I j k x) ∧ ∀ i, fits D (gainAt I i k x)

/-- The weighted rows, added up. -/
abbrev Combination (n m : Nat) := List (Int × Atom n m)

def combine (D : Nat) (rows : List (Nat × Row n m)) : Combination n m :=
  rows.flatMap fun (weight, row) => row.map fun (rate, a) => (weight * whole D rate, a)

def dot (f : Atom n m → Int) : Combination n m → Int
  | [] => 0
  | (rate, a) :: rest => (rate.mul (f a)).add (dot f rest)

def Atom.isOne : Atom n m → Bool | one => true | _ => false
def Atom.pays (i : Fin n) : Atom n m → Bool | subsidy j => j.val.beq i | _ => false
def Atom.ofOwner (j : Fin n) : Atom n m → Bool | kept => true | view _ h => j.val.beq h | _ => false
def Atom.ofTask (k : Fin m) : Atom n m → Bool | gain _ l => l.val.beq k | _ => false

def Atom.amount (j : Fin n) (k : Fin m) (share : Rat) : Atom n m → Rat
  | view i _ | gain i _ => gainAt I i k share
  | _ => Proof.kept I j k share

def only (p : Atom n m → Bool) (T : Combination n m) := T.filter (p ·.2)
def rate (p : Atom n m → Bool) (T : Combination n m) := dot (fun _ => 1) (only p T)

/-- What task k adds to the combination if j owns it at this share. -/
def score (D : Nat) (T : Combination n m) (j : Fin n) (k : Fin m) (share : Rat) : Int :=
  let amount (a : Atom n m) := whole D (a.amount I j k share)
  (dot amount (only (Atom.ofOwner j) T)).add (dot amount (only (Atom.ofTask k) T))

/-- The contracts with these owners that make these rows at least 0. -/
structure Case (n m : Nat) where
  allowed : Fin m → Fin n → Bool
  rows : List (Row n m)

def Case.give (case : Case n m) (k : Fin m) (j : Fin n) (rows : List (Row n m)) : Case n m :=
  ⟨fun l i => (l != k || i == j) && case.allowed l i, rows ++ case.rows⟩
def Case.deny (case : Case n m) (tasks : Fin m → Bool) (j : Fin n) : Case n m :=
  ⟨fun l i => !(tasks l && i == j) && case.allowed l i, case.rows⟩

def scores (D : Nat) (T : Combination n m) (case : Case n m) (k : Fin m) : List Int :=
  ((List.finRange n).filter (case.allowed k)).flatMap fun j => (offers I j k).map (score I D T j k)

/-- No contract of the case makes the goal positive. `unit` is the goal's weight. -/
def closes (D : Nat) (goal : Row n m) (case : Case n m) (unit : Nat) (weights : List (Nat × Nat)) :=
  let rows := (unit, goal) :: weights.map fun (row, weight) => (weight, case.rows.getD row [])
  let per := rows.foldr (fun (_, row) per => row.foldr (fun (rate, _) => rate.den.lcm) per) 1
  let T := combine per rows
  let most := D * rate Atom.isOne T +
    ((List.finRange m).map fun k => (scores I D T case k).max?.getD 0).sum
  0 < per && (rows.all fun (_, row) => row.all fun (rate, _) => fits per rate) &&
    ((List.finRange n).all fun i => rate (Atom.pays i) T ≤ 0) &&
    (most < 0 || (most = 0 && 0 < unit))

/-- The kernel frees its memory only between theorems, so it checks the leaves in batches. -/
inductive Tree (n m batches : Nat)
  /-- The goal's weight, and pairs of a row's place in the case and its weight. -/
  | leaf (batch : Fin batches) (unit : Nat) (weights : List (Nat × Nat))
  /-- Nobody who may own task k would work on it. -/
  | vacant (k : Fin m)
  /-- j owns task k, or does not. -/
  | branch (k : Fin m) (j : Fin n) (owns other : Tree n m batches)
  /-- Under EF1, i leaves out some task of j, or j has none. -/
  | split (i j : Fin n) (leaving : Fin m → Tree n m batches) (idle : Tree n m batches)

def check {batches : Nat} (D : Nat) (notion : Notion n m) (goal : Row n m) (now : Fin batches) :
    Tree n m batches → Case n m → Bool
  | .leaf batch unit weights, case => batch != now || closes I D goal case unit weights
  | .vacant k, case => (List.finRange n).all fun j => !case.allowed k j || (offers I j k).isEmpty
  | .branch k j owns other, case =>
    check D notion goal now owns (case.give k j (notion.rowsOwning j k)) &&
      check D notion goal now other (case.deny (· == k) j)
  | .split i j leaving idle, case =>
    match notion with
    | .ef1 w => i != j && check D notion goal now idle (case.deny (fun _ => true) j) &&
      (List.finRange m).all fun l =>
        check D notion goal now (leaving l) (case.give l j [relieved w i j l])
    | _ => false

structure Accepts {batches : Nat} (D : Nat) (notion : Notion n m) (goal : Row n m)
    (tree : Tree n m batches) : Prop where
  fit : 0 < batches ∧ 0 < D ∧ offersFit I D
  closed : ∀ batch, check I D notion goal batch tree ⟨fun _ _ => true, notion.rows⟩

instance (D) : Decidable (offersFit I D) := by unfold offersFit; infer_instance
instance : Decidable (Feasible I C) := by unfold Feasible; infer_instance

/-! ### Soundness -/

def Case.Has (case : Case n m) : Prop :=
  (∀ k, case.allowed k (C.owner k)) ∧ ∀ row ∈ case.rows, 0 ≤ row.value I C

def total (f : Atom n m → Rat) (T : Combination n m) : Rat :=
  (T.map fun (rate, a) => rate * f a).sum

theorem total_nil (f : Atom n m → Rat) : total f [] = 0 := rfl

theorem total_cons (f : Atom n m → Rat) (x : Int × Atom n m) (T : Combination n m) :
    total f (x :: T) = x.1 * f x.2 + total f T := rfl

def Atom.onTask (j : Fin n) (k : Fin m) (share : Rat) (a : Atom n m) : Rat :=
  (if a.ofOwner j then a.amount I j k share else 0) + if a.ofTask k then a.amount I j k share else 0

variable {I C} {D : Nat}

theorem whole_eq {x : Rat} (h : fits D x) : (whole D x : Rat) = D * x := by
  obtain ⟨times, rfl⟩ : x.den ∣ D := Nat.dvd_of_mod_eq_zero (by simpa [fits] using h)
  have ratio : (x.num : Rat) / x.den = x := by rw [← Rat.mkRat_eq_div, Rat.mkRat_self]
  have := @Rat.div_mul_cancel x.num x.den (by simpa using x.den_nz)
  rw [whole, Nat.mul_div_cancel_left _ x.den_pos, Rat.intCast_mul, Rat.intCast_natCast,
    Rat.natCast_mul, ← this, ratio]
  grind

theorem dot_only {f : Atom n m → Int} {g : Atom n m → Rat} {c : Rat} (h : ∀ a, f a = c * g a)
    (p : Atom n m → Bool) (T : Combination n m) :
    dot f (only p T) = c * total (fun a => if p a then g a else 0) T := by
  induction T with
  | nil => simp [only, dot, total_nil]
  | cons x T ih =>
    simp only [only] at ih
    by_cases hp : p x.2 <;> simp [only, dot, total_cons, hp, h, ih] <;> grind

theorem rate_eq (p : Atom n m → Bool) (T : Combination n m) :
    rate p T = total (fun a => if p a then 1 else 0) T := by
  simpa [rate] using dot_only (f := fun _ => 1) (g := fun _ => 1) (c := 1) (by simp) p T

theorem total_mix {f g h : Atom n m → Rat} {s t : Rat} (mix : ∀ a, f a = s * g a + t * h a)
    (T : Combination n m) : total f T = s * total g T + t * total h T := by
  induction T <;> simp only [total_nil, total_cons, *] <;> grind

theorem score_eq (fit : offersFit I D) {j k x} (h : x ∈ offers I j k) (T : Combination n m) :
    score I D T j k x = D * total (Atom.onTask I j k x) T := by
  have exact (a : Atom n m) : (whole D (a.amount I j k x) : Rat) = D * a.amount I j k x :=
    whole_eq (by cases a <;> simp [Atom.amount, fit j k x h])
  rw [total_mix (s := 1) (t := 1) (f := Atom.onTask I j k x)
    (g := fun a => if a.ofOwner j then a.amount I j k x else 0)
    (h := fun a => if a.ofTask k then a.amount I j k x else 0) (by simp [Atom.onTask])]
  simp [score, dot_only exact, Rat.mul_add]

/-- A combination's value is a constant, a part for each subsidy, and a part for each task. -/
theorem total_in_parts (T : Combination n m) : total (Atom.value I C) T =
    rate Atom.isOne T + ∑ i, C.subsidy i * rate (Atom.pays i) T +
      ∑ k, total (Atom.onTask I (C.owner k) k (C.share k)) T := by
  have parts (a : Atom n m) : a.value I C = (if a.isOne then 1 else 0) +
      ∑ i, (if a.pays i then C.subsidy i else 0) + ∑ k, a.onTask I (C.owner k) k (C.share k) := by
    cases a <;> simp [Atom.value, Atom.isOne, Atom.pays, Atom.onTask, Atom.ofOwner, Atom.ofTask,
      Atom.amount, sum_const, sum_single, Fin.val_inj, Rat.add_zero, Rat.zero_add, view, gain,
      gainAt]
  simp only [rate_eq]
  induction T with
  | nil => simp [total_nil, sum_const, Rat.add_zero]
  | cons x T ih =>
    have paid i : C.subsidy i * (x.1 * if x.2.pays i then 1 else 0) =
      x.1 * if x.2.pays i then C.subsidy i else 0 := by grind
    simp only [total_cons, ih, parts x.2, Rat.mul_add (C.subsidy _), paid, sum_add, sum_mul]
    grind

theorem le_largest {x : Int} {list : List Int} (h : x ∈ list) : x ≤ list.max?.getD 0 := by
  cases found : list.max? with
  | none => simp_all
  | some most => exact (List.max?_eq_some_iff.1 found).2 x h

theorem task_bound (fit : offersFit I D) (feasible : Feasible I C) {case : Case n m} {k : Fin m}
    (allowed : case.allowed k (C.owner k)) (T : Combination n m) :
    D * total (Atom.onTask I (C.owner k) k (C.share k)) T ≤
      ((scores I D T case k).max?.getD 0 : Int) := by
  obtain ⟨a, ha, b, hb, t, t0, t1, mix, gains⟩ := between_kinks I (feasible.1 k) (feasible.2.2 k)
  have bound {x} (h : x ∈ offers I (C.owner k) k) := Rat.intCast_le_intCast.2 <|
    le_largest (list := scores I D T case k) <|
      List.mem_flatMap.2 ⟨C.owner k, by simp [allowed], List.mem_map_of_mem h⟩
  have first := Rat.mul_le_mul_of_nonneg_left (bound ha) t0
  have second := Rat.mul_le_mul_of_nonneg_left (bound hb) ((Rat.le_iff_sub_nonneg ..).1 t1)
  rw [score_eq fit ‹_›] at first second
  have amounts (x : Atom n m) : x.amount I (C.owner k) k (C.share k) =
      t * x.amount I (C.owner k) k a + (1 - t) * x.amount I (C.owner k) k b := by
    cases x <;> simp only [Atom.amount, gains] <;> rw [mix] <;> simp only [kept] <;> grind only
  rw [total_mix (s := t) (t := 1 - t) (g := Atom.onTask I (C.owner k) k a)
    (h := Atom.onTask I (C.owner k) k b) fun x => by simp only [Atom.onTask, amounts]; grind only]
  clear amounts gains bound
  grind only

theorem combine_cons (weight : Nat) (row : Row n m) (rest : List (Nat × Row n m))
    (fit : ∀ x ∈ row, fits D x.1) : total (Atom.value I C) (combine D ((weight, row) :: rest)) =
      D * (weight * row.value I C) + total (Atom.value I C) (combine D rest) := by
  induction row with
  | nil => simp [combine, value_nil, Rat.zero_add]
  | cons x row ih =>
    have ih := ih fun y h => fit y (.tail _ h)
    simp only [combine, List.flatMap_cons, List.map_cons, List.cons_append, total_cons] at ih ⊢
    rw [ih, value_cons, Rat.intCast_mul, whole_eq (fit x (.head _)), Rat.intCast_natCast]
    grind only

theorem combine_nonneg (rows : List (Nat × Row n m)) (fit : ∀ r ∈ rows, ∀ x ∈ r.2, fits D x.1)
    (hold : ∀ r ∈ rows, 0 ≤ r.2.value I C) : 0 ≤ total (Atom.value I C) (combine D rows) := by
  induction rows with
  | nil => exact Rat.le_refl
  | cons r rows ih =>
    rw [List.forall_mem_cons] at fit hold
    rw [combine_cons _ _ _ fit.1]
    exact Rat.add_nonneg
      (Rat.mul_nonneg Rat.natCast_nonneg (Rat.mul_nonneg Rat.natCast_nonneg hold.1))
      (ih fit.2 hold.2)

theorem cast_sum (list : List Int) : (list.sum : Rat) = (list.map Int.cast).sum := by
  induction list <;> simp [*]

theorem combination_bound (fit : offersFit I D) (feasible : Feasible I C) {case : Case n m}
    (has : case.Has I C) {T : Combination n m} (unpaid : ∀ i, rate (Atom.pays i) T ≤ 0) :
    D * total (Atom.value I C) T ≤ (D * rate Atom.isOne T +
      ((List.finRange m).map fun k => (scores I D T case k).max?.getD 0).sum : Int) := by
  have tasks := sum_le fun k => task_bound fit feasible (has.1 k) T
  have paid := sum_le fun i =>
    Rat.mul_le_mul_of_nonneg_left (Rat.intCast_nonpos.2 (unpaid i)) (feasible.2.1 i)
  simp only [Rat.mul_zero, sum_const] at paid
  have paid := Rat.mul_le_mul_of_nonneg_left paid (@Rat.natCast_nonneg D)
  rw [sum_mul] at tasks
  rw [total_in_parts, Rat.intCast_add, Rat.intCast_mul, Rat.intCast_natCast, cast_sum, List.map_map]
  change _ ≤ _ + ∑ k, (((scores I D T case k).max?.getD 0 : Int) : Rat)
  grind only

theorem closes_sound (positive : 0 < D) (fit : offersFit I D) (feasible : Feasible I C)
    {goal : Row n m} (better : 0 < goal.value I C) {case : Case n m} (has : case.Has I C)
    (unit : Nat) (weights : List (Nat × Nat)) : ¬closes I D goal case unit weights := by
  intro accepted
  simp only [closes, Bool.and_eq_true, Bool.or_eq_true, decide_eq_true_eq, List.all_eq_true,
    List.forall_mem_cons, List.mem_finRange, true_imp_iff] at accepted
  obtain ⟨⟨⟨per, goalFits, rowsFit⟩, unpaid⟩, sign⟩ := accepted
  have per := Rat.natCast_pos.2 per
  have bound := combination_bound fit feasible has unpaid
  have rest := combine_nonneg (I := I) (C := C) _ rowsFit <| List.forall_mem_map.2 fun x _ => by
    cases found : case.rows[x.1]? with
    | none => simp [found, value_nil]
    | some row => simpa [found] using has.2 row (List.mem_of_getElem? found)
  rw [combine_cons _ _ _ goalFits] at bound
  have scale : (0 : Rat) < D := Rat.natCast_pos.2 positive
  have rest := Rat.mul_nonneg (Rat.le_of_lt scale) rest
  rw [Rat.mul_add] at bound
  rcases sign with negative | ⟨zero, weighty⟩
  · have := Rat.mul_nonneg (Rat.le_of_lt scale) <| Rat.mul_nonneg (Rat.le_of_lt per) <|
      Rat.mul_nonneg (@Rat.natCast_nonneg unit) (Rat.le_of_lt better)
    exact Int.not_le.2 negative <|
      Rat.intCast_nonneg.1 (Rat.le_trans (Rat.add_nonneg this rest) bound)
  · have := Rat.mul_pos scale <| Rat.mul_pos per <| Rat.mul_pos (Rat.natCast_pos.2 weighty) better
    rw [zero, Rat.intCast_zero] at bound
    grind only

variable {notion : Notion n m} {goal : Row n m} {batches : Nat} {tree : Tree n m batches}

theorem sound (accepted : Accepts I D notion goal tree) (feasible : Feasible I C)
    (fair : notion.Holds I C) : ¬0 < goal.value I C := by
  intro better
  obtain ⟨⟨some, positive, fit⟩, checked⟩ := accepted
  have first : Fin batches := ⟨0, some⟩
  suffices ∀ case : Case n m, case.Has I C → ¬∀ batch, check I D notion goal batch tree case from
    this _ ⟨by simp, rows_hold fair⟩ checked
  have give {case : Case n m} (has : case.Has I C) k {rows}
      (hold : ∀ row ∈ rows, 0 ≤ Row.value I C row) : (case.give k (C.owner k) rows).Has I C :=
    ⟨fun l => by by_cases h : l = k <;> simp [Case.give, has.1, h],
      List.forall_mem_append.2 ⟨hold, has.2⟩⟩
  clear checked
  induction tree <;> intro case has checked
  case leaf batch unit weights =>
    exact closes_sound positive fit feasible better has unit weights
      (by simpa [check] using checked batch)
  case vacant k =>
    obtain ⟨a, offered, -⟩ := between_kinks I (feasible.1 k) (feasible.2.2 k)
    simpa [has.1 k, List.ne_nil_of_mem offered] using
      List.all_eq_true.1 (checked first) (C.owner k) (by simp)
  case branch k j _ _ owns other =>
    simp only [check, Bool.and_eq_true, forall_and] at checked
    by_cases h : C.owner k = j
    · subst h; exact owns _ (give has k (rowsOwning_hold fair k)) checked.1
    · exact other (case.deny (· == k) j)
        ⟨fun l => by by_cases e : l = k <;> simp [Case.deny, has.1, h, e], has.2⟩ checked.2
  case split i j _ _ leaving idle =>
    cases notion with
    | ef1 w =>
      simp only [check, Bool.and_eq_true, List.all_eq_true, bne_iff_ne, forall_and] at checked
      rcases fair.2 i j (checked.1.1 first) with none | ⟨l, rfl, row⟩
      · exact idle (case.deny (fun _ => true) j)
          ⟨fun l => by simp [Case.deny, has.1, none l], has.2⟩ checked.1.2
      · refine leaving l _ (give has l (List.forall_mem_singleton.2 ?_)) (checked.2 · l (by simp))
        exact atLeast_holds I C row
    | _ => simpa [check] using checked first

/-- What the checker accepts is optimal. -/
theorem optimal {best : Contract n m} {R : Rat} (accepted : Accepts I D notion (earning R) tree)
    (h : (Feasible I best ∧ notion.Holds I best) ∧ revenue I best = R) :
    (Feasible I best ∧ notion.Holds I best) ∧ revenue I best = R ∧
      ∀ C, Feasible I C ∧ notion.Holds I C → revenue I C ≤ R := by
  refine ⟨h.1, h.2, fun C ⟨feasible, fair⟩ => ?_⟩
  have := sound accepted feasible fair
  rw [earning, atLeast, value_row] at this
  change ¬0 < revenue I C - R at this
  grind only

/-- A goal that every contract makes positive. -/
def always : Row n m := Term.row (.const 1)

theorem impossible (accepted : Accepts I D notion always tree) :
    ¬∃ C, Feasible I C ∧ notion.Holds I C := fun ⟨_, feasible, fair⟩ =>
  sound accepted feasible fair (by rw [always, value_row, Term.value]; decide)

end Proof
