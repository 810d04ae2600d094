package table

import (
	"strconv"

	"github.com/shadowlp/shadowlp/internal/base/calendar"
	"github.com/shadowlp/shadowlp/internal/base/charset"
	"github.com/shadowlp/shadowlp/internal/base/diag"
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
func ReadPlan(path string, last int, periods *calendar.Calendar) (_ *Plan, err error) {
	defer diag.Catch(&err)
	list := ReadList(path, []string{"t", "period"})
	p := &Plan{list: list, records: map[int]int{}, exact: map[string][]*Column{}, folded: map[string][]*Column{}, read: map[*Column][]Cell{}}
	for _, c := range list.frame.columns {
		header, folded := c.header.text, charset.Fold(c.header.text)
		p.exact[header], p.folded[folded] = append(p.exact[header], c), append(p.folded[folded], c)
	}
	counts := p.under("t")
	if len(counts) == 0 {
		list.frame.fail("give a plan as solve --out plan.csv writes it", "there is no column t")
	}
	var kept []row
	for record, number := range list.Numbers(counts[0]) {
		t := int(number)
		switch {
		case float64(t) != number || t < 1:
			list.Fail(record, counts[0], "t counts the periods from 1", "%g is not the number of a period", number)
		case t > last:
			continue
		case p.Has(t):
			list.Fail(record, counts[0], "keep one of the rows", "period %d is given twice", t)
		}
		p.checkLabel(record, t, periods)
		p.records[t], p.last = len(kept), max(p.last, t)
		kept = append(kept, list.frame.body[record])
	}
	list.frame.body = kept
	return p, nil
}

func (p *Plan) checkLabel(record, t int, periods *calendar.Calendar) {
	labels := p.under("period")
	if len(labels) == 0 || periods == nil {
		return
	}
	text := p.list.frame.body[record].cell(labels[0].index).text
	if text == "" || text == strconv.Itoa(t) || periods.Calls(t, text) {
		return
	}
	p.list.Fail(record, labels[0], "let the data begin where they did, and add to their end: whatever the model says of t would move with them",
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

// Value is what a name has in one of the plan's periods. It is a number, unless texts are allowed.
// A fault in its column is raised.
func (p *Plan) Value(name string, t int, allowTexts bool) (cell Cell, hasColumn bool) {
	columns := p.under(name)
	if name == "period" && len(columns) > 0 {
		columns = columns[1:] // the first holds the labels
	}
	switch {
	case len(columns) == 0:
		return Cell{}, false
	case len(columns) > 1:
		p.list.frame.failAt(columns[1].header, "keep one of them", "there are two columns for %s", name)
	}
	switch c := columns[0]; {
	case p.read[c] != nil:
	case allowTexts && c.kind != numberKind:
		labels, places := p.list.Labels(c)
		for _, k := range places {
			p.read[c] = append(p.read[c], labels[k])
		}
	default:
		for _, number := range p.list.Numbers(c) {
			p.read[c] = append(p.read[c], Cell{Number: number, IsNumber: true})
		}
	}
	return p.read[columns[0]][p.records[t]], true
}
