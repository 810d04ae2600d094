package table

// Numbered is the calendar of periods with the numbers first, first+step, …
func Numbered(first, step int64) *Calendar { return &Calendar{unit: counts, first: first, step: step} }

// Quarterly is like Numbered, for quarters since the start of the year 0.
func Quarterly(first, step int64) *Calendar {
	return &Calendar{unit: quarters, first: first, step: step}
}

// Monthly is like Numbered, for months since the start of the year 0.
func Monthly(first, step int64) *Calendar { return &Calendar{unit: months, first: first, step: step} }

// Daily is like Numbered, for days since the start of 1970.
func Daily(first, step int64) *Calendar { return &Calendar{unit: days, first: first, step: step} }

// Named is the calendar of periods that have names, of which there is at least one.
func Named(names []string) *Calendar { return &Calendar{names: names} }
