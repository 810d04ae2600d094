package report

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"math"
	"strconv"

	"github.com/samber/lo"

	"github.com/shadowlp/shadowlp/internal/model/result"
)

// listed copies a list, so that an empty one is written as [] and not as null.
func listed(names []string) []string { return append([]string{}, names...) }

// A Number is written as null where it is not finite.
type Number float64

// MarshalJSON implements json.Marshaler.
func (n Number) MarshalJSON() ([]byte, error) { return appendNumber(nil, float64(n)), nil }

func appendNumber(text []byte, x float64) []byte {
	switch {
	case !isFinite(x):
		return append(text, "null"...)
	case x == math.Trunc(x) && math.Abs(x) < 1e15:
		return strconv.AppendInt(text, int64(x), 10) // never -0
	case math.Abs(x) < 1e-6 || math.Abs(x) >= 1e21:
		return strconv.AppendFloat(text, x, 'e', -1, 64)
	}
	return strconv.AppendFloat(text, x, 'f', -1, 64)
}

// appendAtom writes a number or a string.
func appendAtom(text []byte, a Atom) []byte {
	if !a.IsText {
		return appendNumber(text, a.Number)
	}
	quoted, _ := json.Marshal(a.Text) // a string always can be
	return append(text, quoted...)
}

func appendKey(text []byte, name string) []byte { return append(appendAtom(text, textAtom(name)), ':') }

// closed ends a JSON list or object, each of whose items has a comma after it.
func closed(text []byte, bracket byte) []byte {
	return append(bytes.TrimSuffix(text, []byte{','}), bracket)
}

// linesJSON is written as an object that keeps its order.
type linesJSON Lines

// MarshalJSON implements json.Marshaler.
func (lines linesJSON) MarshalJSON() ([]byte, error) {
	text := []byte{'{'}
	for _, line := range lines {
		text = appendKey(text, line.Name)
		if line.Once {
			text = append(appendNumber(text, line.Values[0]), ',')
			continue
		}
		text = append(text, '[')
		for k := range line.Values {
			text = append(appendAtom(text, line.At(k)), ',')
		}
		text = append(closed(text, ']'), ',')
	}
	return closed(text, '}'), nil
}

// A Record is written as a JSON object that keeps its order.
type Record result.Record

// Values gives the value of each name, with NaN for one that the record lacks.
func (r Record) Values(names []string) []Atom {
	byName := lo.SliceToMap(r, func(field result.Field) (string, Atom) { return field.Name, field.Value })
	return lo.Map(names, func(name string, _ int) Atom { return lo.ValueOr(byName, name, numberAtom(math.NaN())) })
}

// MarshalJSON implements json.Marshaler.
func (r Record) MarshalJSON() ([]byte, error) {
	text := []byte{'{'}
	for _, field := range r {
		text = appendKey(text, field.Name)
		text = append(appendAtom(text, field.Value), ',')
	}
	return closed(text, '}'), nil
}

// UnmarshalJSON implements json.Unmarshaler.
func (r *Record) UnmarshalJSON(text []byte) error {
	decoder := json.NewDecoder(bytes.NewReader(text))
	if open, err := decoder.Token(); open != json.Delim('{') {
		return cmp.Or(err, errors.New("a record must be an object"))
	}
	for *r = nil; decoder.More(); {
		key, keyErr := decoder.Token()
		value, err := decoder.Token()
		if err := cmp.Or(keyErr, err); err != nil {
			return err
		}
		name, _ := key.(string) // the decoder allows no other key
		switch value := value.(type) {
		case string:
			*r = append(*r, result.Field{Name: name, Value: textAtom(value)})
		case float64:
			*r = append(*r, result.Field{Name: name, Value: Atom{Number: value}})
		case nil:
			*r = append(*r, result.Field{Name: name, Value: Atom{Number: math.NaN()}})
		default:
			return errors.New("a record holds only numbers and texts")
		}
	}
	return nil
}
