package table

import (
	"errors"
	"strconv"

	"github.com/shadowlp/shadowlp/internal/base/calendar"
	"github.com/shadowlp/shadowlp/internal/base/charset"
)

// A Plan is a saved plan: a row for each period t, and a column for each name.
type Plan struct {
	list          *List
	last          int
	records       map[int]int          // by period, among those that were read
	exact, folded map[string][]*Column // by header
	read          map[*Column][]Cell
}

// ReadPlan reads a plan as far as the given period. Its labels must be those of the calendar, which
// may be nil. Its errors are those of ReadParameter.
func ReadPlan(path string, last int, periods *calendar.Calendar) (*Plan, error) {
	list, err := ReadList(path, []string{"t", "period"})
	if err != nil {
		return nil, err
	}
	p := &Plan{list: list, records: map[int]int{}, exact: map[string][]*Column{}, folded: map[string][]*Column{}, read: map[*Column][]Cell{}}
	for _, c := range list.frame.columns {
		header, folded := c.header.text, charset.Fold(c.header.text)
		p.exact[header], p.folded[folded] = append(p.exact[header], c), append(p.folded[folded], c)
	}
	counts := p.under("t")
	if len(counts) == 0 {
		return nil, list.frame.error("give a plan as solve --out plan.csv writes it", "there is no column t")
	}
	numbers, err := list.Numbers(counts[0])
	if err != nil {
		return nil, err
	}
	var kept []row
	for record, number := range numbers {
		t := int(number)
		switch {
		case float64(t) != number || t < 1:
			return nil, list.Errorf(record, counts[0], "t counts the periods from 1", "%g is not the number of a period", number)
		case t > last:
			continue
		case p.Has(t):
			return nil, list.Errorf(record, counts[0], "keep one of the rows", "period %d is given twice", t)
		}
		if err := p.checkLabel(record, t, periods); err != nil {
			return nil, err
		}
		p.records[t], p.last = len(kept), max(p.last, t)
		kept = append(kept, list.frame.body[record])
	}
	list.frame.body = kept
	return p, nil
}

func (p *Plan) checkLabel(record, t int, periods *calendar.Calendar) error {
	labels := p.under("period")
	if len(labels) == 0 || periods == nil {
		return nil
	}
	text := p.list.frame.body[record].cell(labels[0].index).text
	if text == "" || text == strconv.Itoa(t) || periods.Calls(t, text) {
		return nil
	}
	return p.list.Errorf(record, labels[0], "let the data begin where they did, and add to their end: whatever the model says of t would move with them",
		"period %d was %s in this plan, but in the model's data it is now %s", t, text, periods.Label(t))
}

// under lists the columns with a header. Names differ by case, so that is ignored only if none matches.
func (p *Plan) under(header string) []*Column {
	if found := p.exact[header]; found != nil {
		return found
	}
	return p.folded[charset.Fold(header)]
}

// Has reports whether a period was read.
func (p *Plan) Has(t int) bool {
	_, has := p.records[t]
	return has
}

// Last is the latest period that was read, or 0.
func (p *Plan) Last() int { return p.last }

// ErrNoColumn says that a plan does not have a name.
var ErrNoColumn = errors.New("no such column")

// Value is what a name has in one of the plan's periods. It is a number, unless texts are allowed.
func (p *Plan) Value(name string, t int, allowTexts bool) (Cell, error) {
	columns := p.under(name)
	if name == "period" && len(columns) > 0 {
		columns = columns[1:] // the first holds the labels
	}
	switch {
	case len(columns) == 0:
		return Cell{}, ErrNoColumn
	case len(columns) > 1:
		return Cell{}, p.list.frame.errorAt(columns[1].header, "keep one of them", "there are two columns for %s", name)
	}
	c := columns[0]
	if p.read[c] == nil {
		cells, err := p.cells(c, allowTexts && c.kind != numberKind)
		if err != nil {
			return Cell{}, err
		}
		p.read[c] = cells
	}
	return p.read[c][p.records[t]], nil
}

func (p *Plan) cells(c *Column, areLabels bool) ([]Cell, error) {
	if areLabels {
		return p.list.Labels(c)
	}
	numbers, err := p.list.Numbers(c)
	cells := make([]Cell, len(numbers))
	for k, number := range numbers {
		cells[k] = Cell{Number: number, IsNumber: true}
	}
	return cells, err
}
