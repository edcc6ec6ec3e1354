package source

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/xrash/smetrics"

	"saraband/internal/input"
)

// Place is where a value was written: a line of a file, or a flag.
type Place struct {
	Name string
	Line int // from 1; zero stands for the whole file or flag
}

// PlaceOf returns the place of the byte at offset in a file's text.
func PlaceOf(name, text string, offset int) Place {
	return Place{name, 1 + strings.Count(text[:offset], "\n")}
}

func (p Place) String() string {
	if p.Line == 0 {
		return p.Name
	}
	return p.Name + ":" + strconv.Itoa(p.Line)
}

// maxListed is how many errors are listed. The rest are only counted.
const maxListed = 25

// A Report collects the errors and warnings about some input, so that the user can
// fix them all at once. The zero Report is ready to use.
type Report struct {
	Warnings []string

	listed []problem
	count  int
}

type problem struct {
	at   Place
	text string
}

// Errorf records an error.
func (r *Report) Errorf(at Place, format string, args ...any) {
	r.count++
	if len(r.listed) < maxListed {
		r.listed = append(r.listed, problem{at, fmt.Sprintf(format, args...)})
	}
}

// Warnf records a warning.
func (r *Report) Warnf(at Place, format string, args ...any) {
	r.Warnings = append(r.Warnings, at.String()+": "+fmt.Sprintf(format, args...))
}

// Failed reports whether there is any error.
func (r *Report) Failed() bool { return r.count > 0 }

// Err returns one bad-input error with a line for each error, sorted by place, or
// nil if there are none.
func (r *Report) Err() error {
	if !r.Failed() {
		return nil
	}
	slices.SortStableFunc(r.listed, func(a, b problem) int {
		return cmp.Or(cmp.Compare(a.at.Name, b.at.Name), cmp.Compare(a.at.Line, b.at.Line))
	})
	var lines []string
	for _, f := range r.listed {
		lines = append(lines, f.at.String()+": "+f.text)
	}
	if more := r.count - len(r.listed); more > 0 {
		lines = append(lines, fmt.Sprintf("and %d more", more))
	}
	return input.Errorf("%s", strings.Join(lines, "\n"))
}

// maxQuoted is how many characters of a user's text a message quotes.
const maxQuoted = 60

// Quote returns a user's text as a message shows it: short and printable.
func Quote(s string) string {
	if short := fmt.Sprintf("%.*s", maxQuoted, s); short != s {
		return strconv.Quote(short) + "..."
	}
	return strconv.Quote(s)
}

// Nearest returns the known word that word is most likely a misspelling of, if any.
func Nearest(word string, known []string) (string, bool) {
	if len(word) > maxQuoted {
		return "", false
	}
	word = strings.ToLower(word)
	best, minDistance := "", min(len(word)/3+1, len(word)-1)+1
	for _, k := range known {
		lower := strings.ToLower(k)
		distance := smetrics.WagnerFischer(word, lower, 1, 1, 1)
		if len(word) > 3 && strings.Contains(lower, word) {
			distance = min(distance, 2)
		}
		if distance < minDistance {
			best, minDistance = k, distance
		}
	}
	return best, best != ""
}

// Suggest returns a hint for an unknown word.
func Suggest(word string, known []string) string {
	if near, ok := Nearest(word, known); ok {
		return fmt.Sprintf("did you mean %q?", near)
	}
	return "choose from " + strings.Join(known, ", ")
}
