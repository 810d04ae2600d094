package problem

import "math"

// A Tally sums up the distribution of a quantity.
type Tally struct {
	Name string

	mass, mean, squares float64 // of its numbers; squares are taken about the mean (West, 1979)
	texts               []string
	chances             map[string]float64
}

// Add counts a value with its chance.
func (t *Tally) Add(a Atom, chance float64) {
	if !a.IsText {
		t.AddNumber(a.Number, chance)
		return
	}
	if _, seen := t.chances[a.Text]; !seen {
		if t.texts = append(t.texts, a.Text); t.chances == nil {
			t.chances = map[string]float64{}
		}
	}
	t.chances[a.Text] += chance
}

// AddNumber counts a number with its chance.
func (t *Tally) AddNumber(x, chance float64) {
	if chance > 0 {
		t.mass += chance
		step := x - t.mean
		t.mean += step * (chance / t.mass)
		t.squares += chance * step * (x - t.mean)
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
