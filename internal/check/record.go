package check

import (
	"encoding/binary"
	"io"
	"math"

	"github.com/shadowlp/shadowlp/internal/linalg/twofold"
)

// record appends a step as [result.StoredSteps] describes it, and gives its uses their places among the refs.
func (d *Deriver) record(outcome int, numbers []float64, uses []Use) {
	d.steps = binary.AppendUvarint(d.steps, uint64(outcome))
	from := -1
	for k, x := range numbers {
		if x != d.last[k] {
			d.steps, from, d.last[k] = appendPair(d.steps, k-from, x), k, x
		}
	}
	d.steps = append(d.steps, 0)
	for _, use := range uses {
		at, isKnown := d.refAt[use.Element]
		if !isKnown {
			at, d.refs, d.shares = len(d.refs), append(d.refs, use.Element), append(d.shares, twofold.Number{})
			d.refAt[use.Element] = at
		}
		d.steps = appendPair(d.steps, 1+at, use.Weight)
	}
	d.steps = append(d.steps, 0)
}

func appendPair(text []byte, count int, x float64) []byte {
	return binary.LittleEndian.AppendUint64(binary.AppendUvarint(text, uint64(count)), math.Float64bits(x))
}

// A stepReader takes steps apart. After a fault it gives zeros.
type stepReader struct {
	text    []byte
	isLoose bool
}

func (r *stepReader) count() int {
	count, length := binary.Uvarint(r.text)
	if length <= 0 || count > math.MaxInt32 {
		r.text, r.isLoose = nil, true
		return 0
	}
	r.text = r.text[length:]
	return int(count)
}

func (r *stepReader) pairs(yield func(count int, x float64) bool) {
	for count := r.count(); count > 0; count = r.count() {
		if len(r.text) < 8 || !yield(count, math.Float64frombits(binary.LittleEndian.Uint64(r.text))) {
			r.text, r.isLoose = nil, true
			return
		}
		r.text = r.text[8:]
	}
}

// eachStep takes recorded steps apart, until one is refused. The lists are reused.
func eachStep(steps []byte, width int, refs []*Element, take func(outcome int, numbers []float64, uses []Use) error) error {
	numbers, uses := make([]float64, width), []Use(nil)
	for r := (stepReader{text: steps}); len(r.text) > 0; uses = uses[:0] {
		outcome, k := r.count(), -1
		for gap, x := range r.pairs {
			if k += gap; k >= len(numbers) {
				break
			}
			numbers[k] = x
		}
		for place, weight := range r.pairs {
			if place > len(refs) || refs[place-1] == nil {
				break
			}
			uses = append(uses, Use{refs[place-1], weight})
		}
		if r.isLoose {
			return errMisfit
		}
		if err := take(outcome, numbers, uses); err != nil {
			return err
		}
	}
	return nil
}

// Step is the one for an outcome, which has so many numbers. It is nil if there is none.
func (d *Derivation) Step(outcome, width int) (numbers []float64, uses []Use) {
	_ = eachStep(d.steps, width, d.refs, func(k int, itsNumbers []float64, itsUses []Use) error { // they have been checked
		if k != outcome {
			return nil
		}
		numbers, uses = itsNumbers, itsUses
		return io.EOF
	})
	return numbers, uses
}

// FirstOutcome is that of its first step, and so the only one of a feasibility cut.
func (d *Derivation) FirstOutcome() int { return (&stepReader{text: d.steps}).count() }

// replay checks recorded steps.
func (d *Deriver) replay(e *Element, isLift bool, steps []byte, refs []*Element) (*Derivation, error) {
	d.Begin(e, isLift)
	if err := eachStep(steps, d.width(), refs, d.Add); err != nil {
		return nil, err
	}
	return d.End()
}
