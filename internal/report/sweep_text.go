package report

import (
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/samber/lo"

	"github.com/shadowlp/shadowlp/internal/base/diag"
	"github.com/shadowlp/shadowlp/internal/model/result"
)

// mostSweepNotes is the most reasons that the text gives below its table.
const mostSweepNotes = 10

// WriteText writes the sweep for a terminal of the given width: a line for each row, with as many
// first decisions as fit.
func (s *Sweep) WriteText(w io.Writer, width int) error {
	p := &page{width: width}
	p.say("%s.", s.Summary())
	for _, note := range s.conditionNotes() {
		p.say("%s", note)
	}
	if len(s.Rows) > 0 {
		columns := s.outcomeColumns(p)
		decisions := s.decisionColumns(p)
		shown := 0
		for used := columns.transposed().width(); shown < len(decisions); shown++ {
			used += gutter + decisions[shown:shown+1].transposed().width()
			if used > width {
				break
			}
		}
		p.table(append(columns, decisions[:shown]...).transposed())
		if hidden := len(decisions) - shown; hidden > 0 {
			p.say("… and %s; --out and --json give them all.", diag.Count(hidden, "more first decision"))
		}
		s.sayNotes(p)
	}
	_, err := io.WriteString(w, p.String())
	return err
}

// Summary counts the rows by status: "6 combinations: 5 optimal, 1 infeasible".
func (s *Sweep) Summary() string {
	summary := diag.Count(len(s.Rows), "combination")
	if len(s.Rows) < s.Combinations {
		summary = fmt.Sprintf("%d of %s", len(s.Rows), diag.Count(s.Combinations, "combination"))
	}
	if s.Shard != "" {
		summary = "Shard " + s.Shard + ", " + summary
	}
	counts := lo.CountValuesBy(s.Rows, func(row SweepRow) string { return row.Status })
	var parts []string
	for _, status := range []result.Status{result.Optimal, result.Stopped, result.Infeasible, result.Unbounded} {
		if n := counts[status.String()]; n > 0 {
			parts = append(parts, fmt.Sprint(n, " ", status))
		}
	}
	if n := counts[StatusError]; n > 0 {
		parts = append(parts, diag.Count(n, StatusError))
	}
	return strings.TrimSuffix(summary+": "+strings.Join(parts, ", "), ": ")
}

// Line is the trace's line for a row.
func (row *SweepRow) Line() string {
	var settings []string
	if row.Scenario != "" {
		settings = []string{row.Scenario}
	}
	for _, field := range row.Set {
		settings = append(settings, field.Name+"="+field.Value.String())
	}
	line := fmt.Sprintf("row %d (%s): %s", row.Number, strings.Join(settings, ", "), row.Status)
	if isFinite(float64(row.Value)) {
		line += ", " + figure(float64(row.Value), valueDigits)
	}
	return diag.Printable(line)
}

// outcomeColumns lists columns, each under its header. Bounds are shown only if some are apart.
func (s *Sweep) outcomeColumns(p *page) grid {
	var columns grid
	add := func(header string, cell func(row *SweepRow) string) {
		cells := lo.Times(len(s.Rows), func(k int) string { return cell(&s.Rows[k]) })
		columns = append(columns, append([]string{p.heading(header)}, cells...))
	}
	add("row", func(row *SweepRow) string { return strconv.Itoa(row.Number) })
	if s.HasScenarios() {
		add("scenario", func(row *SweepRow) string { return p.heading(row.Scenario) })
	}
	headers, _ := s.headers(nil)
	for k, header := range headers {
		add(header, func(row *SweepRow) string { return p.sweepCell(row.Set.Values(s.Names[k : k+1])[0]) })
	}
	add("status", func(row *SweepRow) string { return row.Status })
	add("value", func(row *SweepRow) string { return p.sweepCell(Atom{Number: float64(row.Value)}) })
	if slices.ContainsFunc(s.Rows, func(row SweepRow) bool { return row.hasOpenBounds() }) {
		add("lower", func(row *SweepRow) string { return boundCell(float64(row.Lower), -1) })
		add("upper", func(row *SweepRow) string { return boundCell(float64(row.Upper), 1) })
	}
	return columns
}

// hasOpenBounds reports whether the value alone would claim more than is proved.
func (row *SweepRow) hasOpenBounds() bool {
	const unseen = 1e-9
	outcome := result.Outcome{Lower: float64(row.Lower), Upper: float64(row.Upper), Value: float64(row.Value)}
	return (isFinite(float64(row.Lower)) || isFinite(float64(row.Upper))) && !(outcome.Gap() <= unseen)
}

func boundCell(bound float64, direction float64) string {
	if !isFinite(bound) {
		return "-"
	}
	return boundFigure(bound, direction)
}

func (p *page) sweepCell(a Atom) string {
	switch {
	case a.IsText:
		return p.heading(a.Text)
	case !isFinite(a.Number):
		return "-"
	}
	return figure(a.Number, valueDigits)
}

// decisionColumns lists a column for each first decision, those that differ between rows first.
func (s *Sweep) decisionColumns(p *page) grid {
	names := s.Decisions()
	lines := make([]Line, len(names))
	for _, row := range s.Rows {
		for k, value := range row.First.Values(names) {
			lines[k].Values, lines[k].Texts = append(lines[k].Values, value.Number), append(lines[k].Texts, value.Text)
		}
	}
	var varying, constant grid
	_, headers := s.headers(names)
	for k, line := range lines {
		column := append([]string{p.heading(headers[k])}, p.cellsOf(line, cellDigits)...)
		if known := slices.DeleteFunc(slices.Clone(column[1:]), func(cell string) bool { return cell == "-" }); len(slices.Compact(known)) > 1 {
			varying = append(varying, column)
		} else {
			constant = append(constant, column)
		}
	}
	return append(varying, constant...)
}

// sayNotes gives each distinct note once, with its rows.
func (s *Sweep) sayNotes(p *page) {
	noted := lo.Filter(s.Rows, func(row SweepRow, _ int) bool { return row.Note() != "" })
	notes := lo.PartitionBy(noted, func(row SweepRow) string { return row.Note() })
	if len(notes) > 0 {
		p.skip()
	}
	for _, rows := range notes[:min(len(notes), mostSweepNotes)] {
		noun := "Rows"
		if len(rows) == 1 {
			noun = "Row"
		}
		p.say("%s %s: %s.", noun, some(lo.Map(rows, func(row SweepRow, _ int) string { return strconv.Itoa(row.Number) })), rows[0].Note())
	}
	if hidden := len(notes) - mostSweepNotes; hidden > 0 {
		p.say("… and %s; --out and --json give them all.", diag.Count(hidden, "more note"))
	}
}
