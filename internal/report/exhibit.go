package report

import (
	"cmp"
	"io"
	"strconv"
	"strings"

	"github.com/shadowlp/shadowlp/internal/base/diag"
	"github.com/shadowlp/shadowlp/internal/model/problem"
)

// WriteExhibits prints sets and parameters in full, each after an empty line.
func WriteExhibits(w io.Writer, width int, exhibits []problem.Exhibit) error {
	p := &page{width: width}
	for _, x := range exhibits {
		p.skip()
		switch {
		case x.IsSet:
			p.say("The set %s has %s. %s", x.Name, diag.Count(len(x.Members), "member"), x.Origin)
			if len(x.Members) > 0 {
				p.skip()
				p.say("%s", strings.Join(x.Members, ", "))
			}
		case len(x.Members) == 0:
			p.say("The parameter %s has no entries. %s", x.Name, x.Origin)
		case x.Periods == 0:
			p.exhibitValues(x)
		default:
			p.exhibitSeries(x)
		}
	}
	_, err := io.WriteString(w, p.String())
	return err
}

func shownValue(text string) string { return cmp.Or(diag.Printable(text), "-") }

func (p *page) exhibitValues(x problem.Exhibit) {
	p.say("The parameter %s has %s. %s", x.Name, diag.Count(len(x.Members), "value"), x.Origin)
	var g grid
	for k, name := range x.Members {
		g = append(g, []string{p.heading(name), shownValue(x.Values[k][0])})
	}
	p.table(g)
}

func (p *page) exhibitSeries(x problem.Exhibit) {
	span := "is a formula in t"
	if x.Known > 0 {
		span = "is known for " + diag.Count(x.Known, "period")
	}
	if x.Known > 1 && x.Labels != nil {
		span += ", " + x.Labels[0] + " to " + x.Labels[x.Known-1]
	}
	p.say("The parameter %s %s. %s It %s.", x.Name, span, x.Origin, x.Behaviour)

	// The number and the label of a period share a column, which each block of a wide table repeats.
	digits := len(strconv.Itoa(x.Periods))
	heading := func(t, label string) string {
		t = strings.Repeat(" ", digits-len(t)) + t
		if x.Labels != nil {
			t += strings.Repeat(" ", gutter) + p.heading(label)
		}
		return t
	}
	g := grid{{heading("t", "period")}}
	for _, name := range x.Members {
		g[0] = append(g[0], p.heading(name))
	}
	for k := range x.Periods {
		if k == x.Known && k > 0 {
			g = append(g, append([]string{"then"}, make([]string, len(x.Members))...))
		}
		label := ""
		if x.Labels != nil {
			label = x.Labels[k]
		}
		row := []string{heading(strconv.Itoa(k+1), label)}
		for _, values := range x.Values {
			row = append(row, shownValue(values[k]))
		}
		g = append(g, row)
	}
	p.table(g)
}
