package table

import (
	"slices"
	"strings"
	"unicode"

	"github.com/shadowlp/shadowlp/internal/base/calendar"
	"github.com/shadowlp/shadowlp/internal/base/charset"
)

// stem folds a header and drops its unit, so that "Unit cost (EUR)" is like the name unit_cost.
func stem(header string) string {
	if i := strings.IndexAny(header, "(["); i > 0 {
		header = header[:i]
	}
	return charset.Fold(strings.ReplaceAll(strings.TrimLeft(header, "# "), "_", " "))
}

func isMissingMark(text string) bool {
	if text[0] == '#' && (strings.HasSuffix(text, "!") || strings.HasSuffix(text, "?") || strings.Trim(text, "#") == "") {
		return true
	}
	switch strings.ToLower(text) {
	case "na", "n/a", "n.a.", "#n/a", "#nv", "nan", "null", "none", "nil", "tbd", "missing",
		"-", "--", "–", "—", "?", ".", "..", "...", ":":
		return true
	}
	return false
}

// isErrorMark recognizes what a spreadsheet shows for a formula that fails, such as #REF!.
func isErrorMark(f field) bool { return f.kind == missingKind && f.text[0] == '#' }

// isTotal recognizes the label of a row or column that sums up the others.
func isTotal(f field) bool {
	if f.kind != textKind {
		return false
	}
	words := strings.FieldsFunc(charset.Fold(f.text), func(r rune) bool { return !unicode.IsLetter(r) })
	return len(words) <= 3 && slices.ContainsFunc(words, func(word string) bool {
		switch word {
		case "total", "totals", "subtotal", "sum", "average", "avg", "mean",
			"summe", "gesamt", "insgesamt", "totale", "totaal", "totalt", "somme", "suma", "soma", "итого", "合计", "合計":
			return true
		}
		return false
	})
}

// periodWord reports whether a header announces periods, and their unit if it names one.
func periodWord(header string) (calendar.Unit, bool) {
	switch stem(header) {
	case "year", "yr", "jahr", "année", "annee", "año", "ano", "anno", "jaar":
		return calendar.Years, true
	case "quarter", "qtr", "quartal", "trimestre", "kwartaal":
		return calendar.Quarters, true
	case "month", "monat", "mois", "mes", "mês", "mese", "maand":
		return calendar.Months, true
	case "week", "woche", "kw", "semaine", "semana", "settimana":
		return calendar.Weeks, true
	case "day", "tag", "jour", "día", "dia", "giorno", "dag":
		return calendar.Days, true
	case "hour", "stunde", "heure", "hora", "ora", "uur":
		return calendar.Seconds, true
	case "t", "period", "periode", "période", "periodo", "período", "stage", "time", "timestamp", "datetime",
		"date", "datum", "fecha":
		return calendar.Counts, true
	}
	return calendar.Counts, false
}

// isPartWord reports whether a header announces the parts of a longer period.
func isPartWord(header string) bool {
	switch stem(header) {
	case "season", "saison", "half", "semester", "term", "fortnight", "weekday", "day of week", "dow",
		"shift", "block", "slot", "interval", "slice", "timeslice", "time slice", "step", "subperiod", "minute":
		return true
	}
	return false
}

// isDash recognizes what an accounting format shows for 0: a dash beside a currency sign, or padded to line up with digits.
func isDash(f field) bool {
	bare := strings.TrimFunc(f.text, func(r rune) bool { return unicode.IsSpace(r) || unicode.Is(unicode.Sc, r) })
	return (bare == "-" || bare == "–") && (f.padded || bare != f.text)
}

func isQuarterName(f field) bool {
	name := strings.ReplaceAll(charset.Fold(f.text), " ", "")
	digit := strings.Trim(name, "qtruae.")
	return digit != name && len(digit) == 1 && digit >= "1" && digit <= "4"
}

// truthOf reads a truth value as programs write it, and as spreadsheets do in their own languages.
func truthOf(f field) (truth, ok bool) {
	if n, isWhole := wholeNumber(f); isWhole {
		return n == 1, n == 0 || n == 1
	}
	switch charset.Fold(f.text) {
	case "true", "t", "yes", "y", "wahr", "vrai", "verdadero", "verdadeiro", "vero", "waar":
		return true, true
	case "false", "f", "no", "n", "falsch", "faux", "falso", "onwaar":
		return false, true
	}
	return false, false
}
