package calendar

import (
	"strings"
	"unicode/utf8"

	"github.com/shadowlp/shadowlp/internal/base/charset"
)

// MonthOf reads a text that holds the name of a month and nothing else. It returns 0 for any other.
func MonthOf(text string) int {
	if strings.Contains(text, " ") {
		return 0
	}
	return monthNumber(strings.TrimSuffix(charset.Fold(text), "."))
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
