package table

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/cases"
	"golang.org/x/text/unicode/norm"
)

// fold is the form in which names are compared: without case, with single spaces, and with
// accents composed in one way.
func fold(text string) string {
	if isASCII(text) {
		text = strings.ToLower(text)
	} else {
		text = cases.Fold().String(norm.NFKC.String(text))
	}
	if isSingleSpaced(text) {
		return text
	}
	return strings.Join(strings.Fields(text), " ")
}

func isSingleSpaced(text string) bool {
	last := ' '
	for _, r := range text {
		if unicode.IsSpace(r) && (r != ' ' || last == ' ') {
			return false
		}
		last = r
	}
	return last != ' '
}

func isASCII(text string) bool {
	return !strings.ContainsFunc(text, func(r rune) bool { return r > unicode.MaxASCII })
}

// stem folds a header and drops its unit, so that "Unit cost (EUR)" is like the name unit_cost.
func stem(header string) string {
	if i := strings.IndexAny(header, "(["); i > 0 {
		header = header[:i]
	}
	return fold(strings.ReplaceAll(strings.TrimLeft(header, "# "), "_", " "))
}

func isMissingMark(text string) bool {
	if text[0] == '#' && (strings.HasSuffix(text, "!") || strings.HasSuffix(text, "?") || strings.Trim(text, "#") == "") {
		return true
	}
	switch strings.ToLower(text) {
	case "na", "n/a", "n.a.", "#n/a", "#nv", "nan", "null", "none", "nil", "tbd", "missing",
		"-", "--", "–", "—", "?", ".", "..", "...", ":", "inf", "+inf", "-inf", "infinity", "-infinity":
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
	words := strings.FieldsFunc(fold(f.text), func(r rune) bool { return !unicode.IsLetter(r) })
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
func periodWord(header string) (unit, bool) {
	switch stem(header) {
	case "year", "yr", "jahr", "année", "annee", "año", "ano", "anno", "jaar":
		return years, true
	case "quarter", "qtr", "quartal", "trimestre", "kwartaal":
		return quarters, true
	case "month", "monat", "mois", "mes", "mês", "mese", "maand":
		return months, true
	case "week", "woche", "kw", "semaine", "semana", "settimana":
		return weeks, true
	case "day", "tag", "jour", "día", "dia", "giorno", "dag":
		return days, true
	case "hour", "stunde", "heure", "hora", "ora", "uur":
		return seconds, true
	case "t", "period", "periode", "période", "periodo", "período", "stage", "time", "timestamp", "datetime",
		"date", "datum", "fecha":
		return counts, true
	}
	return counts, false
}

// monthNumber reads the name of a month, or its first three letters or more, in English, German,
// French, Spanish, Portuguese, Italian or Dutch. It returns 0 for any other word.
func monthNumber(word string) int {
	if utf8.RuneCountInString(word) < 3 {
		return 0
	}
	found, opening := 0, " "+word
	for i, names := range [...]string{
		" january januar jänner janvier enero janeiro gennaio januari",
		" february februar février fevrier febrero fevereiro febbraio februari",
		" march märz maerz mrz mars marzo março maart mrt",
		" april avril abril aprile",
		" may mai mayo maio maggio mei",
		" june juni juin junio junho giugno",
		" july juli juillet julio julho luglio",
		" august août aout agosto augustus",
		" september septembre septiembre setembro settembre",
		" october oktober octobre octubre outubro ottobre",
		" november novembre noviembre novembro",
		" december dezember décembre decembre diciembre dezembro dicembre",
	} {
		if strings.Contains(names, opening) {
			if found > 0 {
				return 0
			}
			found = i + 1
		}
	}
	return found
}

// monthOf reads a field that holds the name of a month and nothing else.
func monthOf(f field) int {
	if strings.Contains(f.text, " ") {
		return 0
	}
	return monthNumber(strings.TrimSuffix(fold(f.text), "."))
}

func isQuarterName(f field) bool {
	name := strings.ReplaceAll(fold(f.text), " ", "")
	digit := strings.Trim(name, "qtruae.")
	return digit != name && len(digit) == 1 && digit >= "1" && digit <= "4"
}
