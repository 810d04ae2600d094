package continuation

import (
	"encoding/binary"
	"fmt"
	"math"
	"slices"
	"strconv"
)

// rowPlaces gives each row that has no stem the period of its latest column, and a stem that spells
// its form. Rows of one form in one period are told apart by the order of their numbers. A row that
// ends before the last two cycles, and has no like, holds once.
func (a *attempt) rowPlaces() []place {
	places, alike, sizes := slices.Clone(a.rows), map[place][]int{}, map[stem]int{}
	reaches := a.reaches()
	template := &constraint{shared: a.sharedColumns(reaches)}
	for i, reach := range reaches {
		if p := &places[i]; p.stem == (stem{}) && a.constrains(i) {
			p.period = max(p.period, reach)
			if p.period > 0 {
				p.stem = stem{before: a.form(template, i, p.period)}
				alike[*p] = append(alike[*p], i)
				sizes[p.stem]++
			}
		}
	}
	for p, rows := range alike {
		slices.SortStableFunc(rows, func(i, k int) int {
			return slices.Compare(a.numbersOf(template, i, p.period), a.numbersOf(template, k, p.period))
		})
		for rank, i := range rows {
			places[i].stem.after = strconv.Itoa(rank)
			if sizes[p.stem] == len(rows) && p.period <= a.periods-2*a.Cycle {
				places[i] = place{}
			}
		}
	}
	return places
}

// sharedColumns finds the columns that both of the last two cycles read, though the last does not
// read their likes of a cycle later. No lag would do that.
func (a *attempt) sharedColumns(reaches []int) map[int]bool {
	isRead := func(j, end int) bool {
		rows, _ := a.byColumn.Vector(j)
		return slices.ContainsFunc(rows, func(i int32) bool { return end-a.Cycle < reaches[i] && reaches[i] <= end })
	}
	shared := map[int]bool{}
	for j, p := range a.columns {
		if p.period > 0 && isRead(j, a.periods) && isRead(j, a.periods-a.Cycle) {
			if like, ok := a.variableOf[j].at[p.period+a.Cycle]; ok && !isRead(like, a.periods) {
				shared[j] = true
			}
		}
	}
	return shared
}

// form spells which variables a row reads, how far back, and which bounds it has.
func (a *attempt) form(template *constraint, i, t int) string {
	row := a.Rows.At(i)
	form := fmt.Append([]byte{0}, math.IsInf(row.Lower, 0), math.IsInf(row.Upper, 0), row.Lower == row.Upper)
	for _, e := range a.entriesOf(template, i, t) {
		form = binary.AppendVarint(binary.AppendVarint(form, int64(e.variable)), int64(e.offset)) // only a fixed one is above 0
	}
	return string(form)
}

func (a *attempt) numbersOf(template *constraint, i, t int) (numbers []float64) {
	for _, e := range a.entriesOf(template, i, t) {
		numbers = append(numbers, e.value)
	}
	return append(numbers, a.Rows.Lower[i], a.Rows.Upper[i])
}
