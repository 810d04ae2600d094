package table

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/shadowlp/shadowlp/internal/base/calendar"
)

// A record is a value cell with what it belongs to.
type record struct {
	row     *row
	column  *Column
	members []int
	label   field // of its period
	period  int
}

func (rec *record) value() field { return rec.row.cell(rec.column.index) }

// subscript is the field that names the record's member in a slot.
func (rec *record) subscript(l *layout, slot int) field {
	if l.keys[slot] == nil {
		return rec.column.header
	}
	return rec.row.cell(l.keys[slot].index)
}

// name spells the record's members as the file does.
func (rec *record) name(l *layout) string {
	texts := make([]string, len(l.keys))
	for k := range texts {
		texts[k] = rec.subscript(l, k).text
	}
	return strings.Join(texts, ", ")
}

// records lists the value cells that belong to members, in file order.
func (r *reader) records(l *layout) []record {
	rows := r.dataRows(l)
	var strays []field
	records, numbers, label := make([]record, 0, len(rows)), make([]int, len(r.slots)), l.labeller(slices.Equal(l.periods, r.nested))
	for i := range rows {
		for _, c := range l.values {
			rec := record{row: &rows[i], column: c}
			switch stray := r.findMembers(l, &rec, numbers); {
			case isFilled(stray):
				strays = append(strays, stray)
			case rec.members == nil:
			case r.Timed && len(l.periods) == 0 && l.spread != spreadPeriods:
				rec.label = field{text: strconv.Itoa(i + 1), at: rec.value().at, kind: numberKind}
				records = append(records, rec)
			default:
				rec.label = label(rows[i], c)
				records = append(records, rec)
			}
		}
	}
	r.unmatched = append(r.unmatched, strays...)
	r.warnOf(strays, "the values for %s are skipped: %s has no such subscript", r.Name)
	if len(records) == 0 {
		r.failAt(r.body[0].lead(), "check the spelling of the labels", "no row holds a value of %s", r.Name)
	}
	return records
}

// findMembers sets the members of a record. If it has a value but no members, it returns its labels.
func (r *reader) findMembers(l *layout, rec *record, numbers []int) (stray field) {
	value := rec.value()
	isData := isNumeric(value) || (isFilled(value) && rec.column.kind == textKind)
	for k, s := range r.slots {
		f := rec.subscript(l, k)
		numbers[k] = s.match(f)
		if numbers[k] != noMember {
			continue
		}
		if !isData {
			return field{}
		}
		if isFilled(f) {
			return f
		}
		if j := slices.IndexFunc(rec.row.fields(), isTotal); j >= 0 {
			return rec.row.fields()[j]
		}
		r.failAt(f, "fill in the label on every row, also where it repeats the one above", "this row has a value but no member of %s", s.title)
	}
	var ok bool
	rec.members, ok = r.positions(numbers)
	if ok || !isData {
		return field{}
	}
	return field{text: rec.name(l), at: value.at, kind: textKind}
}

// assignPeriods returns the records that a stretch keeps, with their periods.
func (r *reader) assignPeriods(p *Parameter, l *layout, records []record, stretch *Stretch) []record {
	var skipped field
	if l.spread == spreadPeriods && len(l.periods) > 0 {
		records, skipped = trimEmptyEnds(records)
	}
	var rows []*row // where each label first stands
	labels, index := make([]field, 0, len(r.body)), make(map[string]int, len(r.body))
	for _, rec := range records {
		if _, ok := index[rec.label.text]; !ok {
			index[rec.label.text] = len(labels)
			labels, rows = append(labels, rec.label), append(rows, rec.row)
		}
	}
	line := r.timelineOf(l, labels, rows, stretch)
	p.Periods = line.count
	if len(l.periods) > 0 || l.spread == spreadPeriods {
		p.Calendar = line.calendar
	}
	if isFilled(skipped) && stretch == nil {
		r.warnAt(skipped, "%s has no value, so period 1 is %s; if that is meant, say so with rows", skipped.text, line.calendar.Label(1))
	}
	for i := range records {
		records[i].period = line.periods[index[records[i].label.text]]
	}
	return slices.DeleteFunc(records, func(rec record) bool { return rec.period == 0 })
}

// timelineOf reads the labels of the periods in the way that the layout gives them.
func (r *reader) timelineOf(l *layout, labels []field, rows []*row, stretch *Stretch) *timeline {
	switch {
	case len(l.periods) == 0:
		return r.readTimeline(labels, "", stretch)
	case slices.Equal(l.periods, r.nested):
		return r.readNested(l.periods, labels, rows, stretch)
	case len(l.periods) == 1 && l.spread != spreadPeriods:
		return r.readTimeline(labels, l.periods[0].header.text, stretch)
	}
	r.refuseFiscalYears(labels)
	return r.readTimeline(labels, "", stretch)
}

// trimEmptyEnds drops the empty cells before the first date with a value and after the last, since
// a table of years by months has room for whole years whether or not the data fill them. It also
// returns the label of a cell that it drops from the start, if there is one.
func trimEmptyEnds(records []record) (kept []record, skipped field) {
	first, last := int64(math.MaxInt64), int64(math.MinInt64)
	moments := make([]int64, len(records))
	for i, rec := range records {
		d, ok := calendar.Parse(rec.label.text, calendar.DayFirst)
		if !ok || d.Unit > calendar.Months {
			return records, field{}
		}
		moments[i] = d.Wall.Unix()
		if isFilled(rec.value()) {
			first, last = min(first, moments[i]), max(last, moments[i])
		}
	}
	kept = records[:0]
	for i, rec := range records {
		if first > last || (moments[i] >= first && moments[i] <= last) {
			kept = append(kept, rec)
		} else if moments[i] < first && !isFilled(skipped) {
			skipped = rec.label
		}
	}
	return kept, skipped
}

func (r *reader) checkDistinct(l *layout, records []record, periods *calendar.Calendar) {
	type entry struct {
		members string
		period  int
	}
	seen := make(map[entry]int, len(records))
	for i, rec := range records {
		e := entry{key(rec.members), rec.period}
		first, twice := seen[e]
		seen[e] = i
		if !twice {
			continue
		}
		what, hint := rec.name(l), "keep one of the two, or add them up"
		if periods != nil {
			what = strings.TrimPrefix(what+" in the period "+periods.Label(rec.period), " in ")
			if periods.Unit == calendar.Seconds {
				hint = clockChangeHint
			}
		}
		if what != "" {
			what = " for " + what
		}
		r.failAt(rec.value(), hint, "%s has a second value%s; the first is %s", r.Name, what, r.where(records[first].value()))
	}
}

// entries reads the values.
func (r *reader) entries(l *layout, records []record) []Entry {
	entries, fields := make([]Entry, 0, len(records)), make([]field, 0, len(records))
	for _, rec := range records {
		switch value := rec.value(); {
		case isFilled(value):
			fields = append(fields, value)
			entries = append(entries, Entry{Members: rec.members, Period: rec.period})
		case r.Timed && !r.Sparse:
			r.failAt(value, "fill it in, give the parameter a default, or keep other periods with rows",
				"the cell for %s is empty", strings.TrimPrefix(rec.name(l)+" in the period "+rec.label.text, " in "))
		}
	}
	if i := slices.IndexFunc(fields, func(f field) bool { return f.merged }); i >= 0 {
		r.warnAt(fields[i], "%s stands in merged cells, and is taken as the value of each of them", fields[i].text)
	}
	if !slices.ContainsFunc(l.values, func(c *Column) bool { return c.kind == missingKind || slices.ContainsFunc(c.labels(), isNumeric) }) {
		for i, f := range fields {
			entries[i].Value.Text = strings.Clone(f.text)
		}
		return entries
	}
	numbers := r.numbers(slices.Values(fields), len(fields), without(r.columns, slices.Concat(l.keys, l.periods)...))
	for i, v := range numbers {
		entries[i].Value = Cell{Number: v, IsNumber: true}
	}
	return entries
}
