package calendar

import (
	"strings"
	"sync"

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
func monthNumber(word string) int { return monthOpenings()[word] }

var monthOpenings = sync.OnceValue(func() map[string]int {
	months := map[string]int{}
	for i, names := range [...]string{
		"january januar jänner janvier enero janeiro gennaio januari",
		"february februar février fevrier febrero fevereiro febbraio februari",
		"march märz maerz mrz mars marzo março maart mrt",
		"april avril abril aprile",
		"may mai mayo maio maggio mei",
		"june juni juin junio junho giugno",
		"july juli juillet julio julho luglio",
		"august août aout agosto augustus",
		"september septembre septiembre setembro settembre",
		"october oktober octobre octubre outubro ottobre",
		"november novembre noviembre novembro",
		"december dezember décembre decembre diciembre dezembro dicembre",
	} {
		for name := range strings.FieldsSeq(names) {
			for letters := []rune(name); len(letters) >= 3; letters = letters[:len(letters)-1] {
				month, isKnown := months[string(letters)]
				if months[string(letters)] = i + 1; isKnown && month != i+1 {
					months[string(letters)] = 0 // it opens two months
				}
			}
		}
	}
	return months
})
