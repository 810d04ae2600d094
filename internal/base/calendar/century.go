package calendar

// fullYear places a year of two digits between 1950 and 2049.
func fullYear(short int) int { return 1950 + (short+50)%100 }

// From moves a date whose year has two digits into the hundred years that begin with a given one.
func (d Date) From(year int) Date {
	if d.shortYear {
		d.Wall = d.Wall.AddDate(year+((d.Wall.Year()-year)%100+100)%100-d.Wall.Year(), 0, 0)
	}
	return d
}

// JoinCenturies makes years of two digits run on, so that 49 and 50 are neighbours. They begin after
// the longest stretch of years that none of the dates has.
func JoinCenturies(dates []Date) {
	var has [100]bool
	for _, d := range dates {
		has[d.Wall.Year()%100] = true
	}
	first, longest := fullYear(50), 0
	for year := fullYear(50); year <= fullYear(49); year++ {
		absent := 0
		for has[year%100] && !has[(year-absent-1)%100] {
			absent++
		}
		if absent > longest {
			first, longest = year, absent
		}
	}
	for i, d := range dates {
		dates[i] = d.From(first)
	}
}
