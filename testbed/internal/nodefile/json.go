package nodefile

import (
	"slices"
	"strings"

	"saraband/internal/yamlfile/source"
)

// json turns JSON and GeoJSON into a table.
func (r *reader) json(text string) (table, *fatalError) {
	top, err := parseJSON(normaliseJSON(text))
	if err != nil {
		return table{}, err
	}
	nodes, err := r.findNodes(top)
	if err != nil {
		return table{}, err
	}
	if isGeoJSON(nodes) || nodes.IsList() && isGeoJSON(nodes.Get("1")) {
		return r.geoJSON(nodes)
	}
	if err := checkNodeCount(nodes); err != nil {
		return table{}, err
	}

	b, warned := r.newBuilder(), false
	for name, node := range nodes.Parts() {
		if node.IsScalar() && !isBlank(node.String()) {
			if nodes.IsList() {
				r.errorf(node.Line, "expected a node such as {\"id\": \"a\", \"x\": 1, \"y\": 2}, found %s", source.Quote(node.String()))
			} else if !warned {
				warned = true
				r.warnf(node.Line, "keys with a single value, such as %s, are not nodes and are ignored", source.Quote(name))
			}
			continue
		}
		if nodes.IsList() && node.IsScalar() {
			continue
		}
		b.begin(node.Line)
		if nodes.IsObject() {
			b.set(formatID, name)
		}
		r.cellsOf(node, b.set)
		if b.err != nil {
			break
		}
	}
	if top.IsObject() && top.Text != nodes.Text {
		for name, part := range top.Parts() {
			b.table.note(name, CRSName(part))
		}
	}
	return b.table, b.err
}

// StrictJSON returns the JSON in a text as people write it, on the same lines, and reports whether it has any.
func StrictJSON(text string) (string, bool) {
	text = stripCodeFence(text)
	return normaliseJSON(text), isJSON(text)
}

func isJSON(text string) bool { return jsonStart.MatchString(skipComments(text)) }

// parseJSON checks the syntax of a file, and returns its value. Several objects in
// a row (JSON Lines) are returned as a list.
func parseJSON(text string) (source.JSON, *fatalError) {
	var first source.JSON
	count := 0
	for rest := (source.JSON{Text: text, Line: 1}); strings.TrimSpace(rest.Text) != ""; count++ {
		if count == MaxNodes {
			return source.JSON{}, tooMany(rest.Line)
		}
		trimmed := strings.TrimLeft(rest.Text, " \t\n")
		line := rest.Line + strings.Count(rest.Text[:len(rest.Text)-len(trimmed)], "\n")
		end, deep := source.Extent(trimmed, maxDepth)
		v := source.JSON{Text: trimmed[:end], Line: line}
		rest = source.JSON{Text: trimmed[end:], Line: line + strings.Count(v.Text, "\n")}
		switch {
		case deep:
			return source.JSON{}, tooDeep(rest.Line)
		case count == 0:
			first = v
		case !v.IsObject() || !first.IsObject():
			return source.JSON{}, fatalf(line, "not valid JSON: %s follows the end of the data; remove it", source.Quote(trimmed))
		}
		if line, err := v.Check(); err != nil {
			return source.JSON{}, fatalf(line, "not valid JSON: %v; check the commas, quotes and brackets", err)
		}
	}
	if count > 1 {
		return listOf(source.JSON{Text: text, Line: 1}), nil
	}
	return first, nil
}

// listOf returns a list of the values in v's text. They need no commas.
func listOf(v source.JSON) source.JSON { return source.JSON{Text: "[" + v.Text + "]", Line: v.Line} }

// checkNodeCount rejects too many nodes before any memory is allocated for them.
func checkNodeCount(nodes source.JSON) *fatalError {
	if nodes.Count(MaxNodes+1) > MaxNodes {
		return tooMany(nodes.Line)
	}
	return nil
}

// cellsOf calls set with each of a node's scalars, until set returns false. A list of
// two numbers is x and y.
func (r *reader) cellsOf(node source.JSON, set func(name, cell string) bool) {
	if r.isPair(node) {
		set(string(colX), node.Get("1").String())
		set(string(colY), node.Get("2").String())
		return
	}
	flatten("", node, set)
}

func (r *reader) isPair(v source.JSON) bool {
	isCoordinate := func(v source.JSON) bool { return v.IsScalar() && (isNumber(v.String()) || isBlank(v.String())) }
	return v.IsList() && !r.Columns.numbered() && r.Units != Degrees &&
		v.Count(3) == 2 && isCoordinate(v.Get("1")) && isCoordinate(v.Get("2"))
}

// flatten calls set with each nested scalar and its path, such as position.x or xyz.1.
func flatten(prefix string, v source.JSON, set func(name, cell string) bool) bool {
	// Longer lists and deeper paths hold data such as readings, not traits.
	const maxListLength, maxPathDepth = 4, 3
	for name, part := range v.Parts() {
		name, more := prefix+name, true
		switch {
		case part.IsScalar():
			more = set(name, part.String())
		case slices.Contains(numberColumns, lookUp(name).column):
			// A list or an object in place of a number is an error, not a missing value.
			more = set(name, part.Text)
		case part.IsList() && part.Count(maxListLength+1) > maxListLength, strings.Count(prefix, ".") >= maxPathDepth-1:
		default:
			more = flatten(name+".", part, set)
		}
		if !more {
			return false
		}
	}
	return true
}

// skipComments returns text without the space and comments at its start.
func skipComments(text string) string {
	for {
		text = strings.TrimLeft(text, " \t\n")
		n := commentLength(text)
		if n == 0 {
			return text
		}
		text = text[n:]
	}
}

// commentLength returns the length of the comment that text starts with, or 0. An
// unclosed comment runs to the end of the text.
func commentLength(text string) int {
	if strings.HasPrefix(text, "//") || strings.HasPrefix(text, "#") {
		return indexOrEnd(text, "\n")
	}
	if rest, ok := strings.CutPrefix(text, "/*"); ok {
		_, after, _ := strings.Cut(rest, "*/")
		return len(text) - len(after)
	}
	return 0
}

// normaliseJSON turns what people and Python write into valid JSON, and preserves line
// numbers. It removes comments and trailing commas. It quotes NaN and Infinity, which
// are then an error only where a number is needed.
func normaliseJSON(text string) string {
	var out []byte
	done := 0 // the text before this is in out
	replace := func(from, to int, with string) {
		if out == nil {
			out = make([]byte, 0, len(text))
		}
		out, done = append(append(out, text[done:from]...), with...), to
	}
	for i := 0; i < len(text); {
		rest, n := text[i:], 1
		switch rest[0] {
		case '"':
			n, _ = source.Extent(rest, maxDepth)
		case '/', '#':
			if length := commentLength(rest); length > 0 {
				n = length
				replace(i, i+n, " "+strings.Repeat("\n", strings.Count(rest[:n], "\n")))
			}
		case ',':
			if next := skipComments(rest[1:]); strings.HasPrefix(next, "]") || strings.HasPrefix(next, "}") {
				replace(i, i+1, " ")
			}
		case 'N', 'I', '-':
			for _, word := range []string{"NaN", "Infinity", "-Infinity"} {
				if strings.HasPrefix(rest, word) {
					n = len(word)
					replace(i, i+n, `"`+word+`"`)
				}
			}
		}
		i += n
	}
	if out == nil {
		return text
	}
	return string(append(out, text[done:]...))
}
