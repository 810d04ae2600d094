package problem

import "math"

// A Tally sums up the distribution of a quantity.
type Tally struct {
	Member
	Range Range // of the numbers that have a chance

	mass, mean, squares float64 // of its numbers; squares are taken about the mean
	texts               []string
	chances             map[string]float64
}

// Add counts a value with its chance.
func (t *Tally) Add(a Atom, chance float64) {
	if !a.IsText {
		t.AddNumbers([]float64{a.Number}, []float64{chance})
		return
	}
	if _, seen := t.chances[a.Text]; !seen {
		t.texts = append(t.texts, a.Text)
		if t.chances == nil {
			t.chances = map[string]float64{}
		}
	}
	t.chances[a.Text] += chance
}

// AddNumbers counts some numbers, each with its chance.
func (t *Tally) AddNumbers(numbers, chances []float64) {
	var mass, sum, squares, origin float64
	for k, chance := range chances {
		if chance > 0 {
			if mass == 0 {
				origin = numbers[k] // so that equal numbers have exactly their own mean
			}
			mass, sum = mass+chance, sum+chance*(numbers[k]-origin)
			t.Range.Add(numbers[k])
		}
	}
	if mass == 0 {
		return
	}
	mean := origin + sum/mass
	for k, chance := range chances {
		if chance > 0 {
			squares += chance * (numbers[k] - mean) * (numbers[k] - mean)
		}
	}
	t.Merge(&Tally{mass: mass, mean: mean, squares: squares}, 1)
}

// Merge counts all that another tally has, with its chances scaled.
func (t *Tally) Merge(other *Tally, scale float64) {
	for _, text := range other.texts {
		t.Add(Atom{Text: text, IsText: true}, scale*other.chances[text])
	}
	if mass := scale * other.mass; mass > 0 {
		t.Range.Join(other.Range)
		step, share := other.mean-t.mean, mass/(t.mass+mass)
		t.mass, t.mean, t.squares = t.mass+mass, t.mean+step*share, t.squares+scale*other.squares+step*step*t.mass*share
	}
}

// Typical is the likeliest text or, where numbers are likelier still, their mean.
func (t *Tally) Typical() Atom {
	typical, most := Atom{Number: t.mean}, t.mass
	for _, text := range t.texts {
		if chance := t.chances[text]; chance > most {
			typical, most = Atom{Text: text, IsText: true}, chance
		}
	}
	return typical
}

// Spread is the standard deviation of the numbers, or 0 if there are none.
func (t *Tally) Spread() float64 {
	if t.mass == 0 {
		return 0
	}
	return math.Sqrt(max(t.squares, 0) / t.mass)
}
