package compile

import (
	"math"
	"strings"
	"sync"

	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/read/table"
)

// A text is held as a code: a number beyond any that a model can use, and far enough from the next
// code not to be equal to it. So sets, series and states hold texts and numbers alike.
const (
	firstCode = 0x1p1000
	codeStep  = 0x1p976
)

func isCode(x float64) bool { return x >= firstCode && x <= math.MaxFloat64 }

// texts gives each text its code. Series that are evaluated on demand use it from any thread.
type texts struct {
	mu    sync.Mutex
	codes map[string]float64
	list  []string
}

func (x *texts) code(text string) float64 {
	x.mu.Lock()
	defer x.mu.Unlock()
	code, ok := x.codes[text]
	if !ok {
		if x.codes == nil {
			x.codes = map[string]float64{}
		}
		code = firstCode + float64(len(x.list))*codeStep
		x.codes[text], x.list = code, append(x.list, text)
	}
	return code
}

// label is the number or the text that an atom stands for.
func (x *texts) label(atom float64) problem.Atom {
	if !isCode(atom) {
		return problem.Atom{Number: atom}
	}
	cell := x.cell(atom)
	return problem.Atom{Number: cell.Number, Text: cell.Text, IsText: !cell.IsNumber}
}

// cell is the number or the text that an atom stands for.
func (x *texts) cell(atom float64) table.Cell {
	x.mu.Lock()
	defer x.mu.Unlock()
	if k := (atom - firstCode) / codeStep; k >= 0 && k < float64(len(x.list)) {
		return table.Cell{Text: x.list[int(k)]}
	}
	return table.Cell{Number: atom, IsNumber: true}
}

func (x *texts) atom(cell table.Cell) float64 {
	if cell.IsNumber {
		return cell.Number
	}
	return x.code(cell.Text)
}

// spell writes an atom as a result shows it.
func (x *texts) spell(atom float64) string {
	if cell := x.cell(atom); !cell.IsNumber {
		return cell.Text
	}
	return numeral(atom)
}

// quote writes a member as a model would.
func (x *texts) quote(member ...float64) string {
	parts := make([]string, len(member))
	for k, atom := range member {
		parts[k] = x.spell(atom)
		if isCode(atom) {
			parts[k] = `"` + parts[k] + `"`
		}
	}
	if len(parts) == 1 {
		return parts[0]
	}
	return "(" + strings.Join(parts, ", ") + ")"
}

// member names an entry of a family, as results show it: make[chair].
func (x *texts) member(family string, subscripts []float64) problem.Member {
	m := problem.Single(family)
	for _, atom := range subscripts {
		m.Subscripts = append(m.Subscripts, x.spell(atom))
	}
	if len(subscripts) > 0 {
		m.Name += "[" + strings.Join(m.Subscripts, ",") + "]"
	}
	return m
}

func (x *texts) subscripted(family string, subscripts []float64) string {
	return x.member(family, subscripts).Name
}

// numeral writes a number without the digits that only rounding put there.
func numeral(x float64) string { return problem.Atom{Number: x}.String() }
