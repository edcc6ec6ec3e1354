package nodefile

import (
	"maps"
	"regexp"
	"slices"
	"strings"

	"saraband/internal/shell"
	"saraband/internal/yamlfile/source"
)

// advise returns a flag to paste, which maps columns to names, given in turn. The flag
// replaces the user's own, so it repeats that. An empty name drops a column from it.
func (r *reader) advise(pairs ...string) string {
	kept, parts := maps.Clone(r.given), []string{}
	for pair := range slices.Chunk(pairs, 2) {
		maps.DeleteFunc(kept, func(col column, name string) bool { return col == column(pair[0]) || name == pair[1] && name != unused })
		if pair[1] != "" {
			parts = append(parts, pair[0]+"="+pair[1])
		}
	}
	for _, col := range slices.Sorted(maps.Keys(kept)) {
		parts = append(parts, string(col)+"="+kept[col])
	}
	return "--columns " + shell.Quote(strings.Join(parts, ","))
}

// nameOf returns the file's name for a column that it has.
func (r *reader) nameOf(t table, col column) string {
	return t.header.cell(slices.IndexFunc(t.header.cells, func(name string) bool { return r.Columns.lookUp(name).column == col }))
}

var nameWords = regexp.MustCompile(`\p{Lu}?\p{Ll}+|\p{Lu}+`)

// positionWords returns, for each position column, the names that have its name as a word, as deploy_lat has.
func positionWords(names []string) map[column][]string {
	found := map[column][]string{}
	for _, name := range names {
		words := nameWords.FindAllString(name[:min(len(name), maxNameLength)], -1)
		if i := slices.IndexFunc(words, func(word string) bool { return lookUp(word).column.isPosition() }); i >= 0 {
			col := lookUp(words[i]).column
			found[col] = append(found[col], name)
		}
	}
	return found
}

// positionAdvice proposes columns for the position, by their names or else as the first two of varying numbers.
func (r *reader) positionAdvice(t table) string {
	words := positionWords(t.header.cells)
	for _, p := range []columnPair{geographic, planar} {
		if east, north := words[p[0]], words[p[1]]; east != nil && north != nil {
			return "name the columns, as in " + r.advise(string(p[0]), east[0], string(p[1]), north[0])
		}
	}
	var id, numbers []string
	for i, name := range t.header.cells {
		numeric := t.filled(i) && !t.holds(i, isText)
		switch distinct := t.distinct(i); {
		case name == "":
		case i == 0 && len(t.header.cells) > 2 && distinct == len(t.records) && (!numeric || !strings.ContainsAny(t.records[0].cell(0), ".,")):
			id = []string{"id", name}
		case numeric && (distinct > 1 || len(t.records) == 1):
			numbers = append(numbers, name)
		}
	}
	if len(numbers) < 2 {
		return "rewrite the file with the header id,x,y and one row for each node"
	}
	flag := func(x, y string) string {
		return r.advise(append(slices.Clone(id), "x", x, "y", y, "lat", "", "lon", "")...)
	}
	return "if x comes first, give " + flag(numbers[0], numbers[1]) + "; if the northing does, as in a surveyor's PNEZD, give " + flag(numbers[1], numbers[0])
}

// traitHints are the words by which other columns look like a trait.
var traitHints = []struct {
	column column
	words  *regexp.Regexp
}{
	{"min_radius", regexp.MustCompile(`min.*(radius|range)|(radius|range).*min`)},
	{"max_radius", regexp.MustCompile(`radius|range|(detection|sensing)dist`)},
	{"capacity_mah", regexp.MustCompile(`capacity`)},
	{"energy_mah", regexp.MustCompile(`energy|charge|battery`)},
	{"heading", regexp.MustCompile(`heading|bearing|azimuth|orientation|direction|facing|^yaw`)},
	{"beam_width", regexp.MustCompile(`beam|fov|fieldofview|aperture`)},
	{"position_error", regexp.MustCompile(`accuracy|uncertainty|(pos|position|gps|location)err`)},
}

// likeTrait returns the trait that a name looks like, by its words or as a misspelling.
func likeTrait(name string) column {
	if near, ok := source.Nearest(name, append([]string{string(colClass)}, traitNames...)); ok && len(name) >= len(near)-2 && len(name) <= len(near)+2 {
		return column(near)
	}
	for _, hint := range traitHints {
		if hint.words.MatchString(normaliseName(name)) {
			return hint.column
		}
	}
	return ignored
}

// warnIfLikeTrait warns of an ignored column that looks like a trait, since defaults
// would silently replace the user's values.
func (r *reader) warnIfLikeTrait(t table, i int) {
	name := t.header.cells[i]
	trait := likeTrait(name)
	if trait == ignored || lookUp(name).column != ignored {
		return // or the user has mapped another column in its place
	}
	text := trait != colClass && trait != colBeamAngles && t.holds(i, isText)
	if text || (ColumnMap{trait: name}).lookUp(name).wantUnit != "" {
		r.warnf(t.header.line, "column %s is ignored; if it is %s, convert it to plain numbers in that column's unit, and rename it", source.Quote(name), trait)
		return
	}
	r.warnf(t.header.line, "column %s is ignored; if it is %s, give %s", source.Quote(name), trait, r.advise(string(trait), name))
}
