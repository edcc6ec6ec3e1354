package nodefile

import (
	"slices"
	"strings"

	"saraband/internal/yamlfile/source"
)

// container is a list or an object whose parts are nodes.
type container struct {
	key string // empty for the whole file
	source.JSON
}

// preferredKeys are preferred if several parts of a file have positions.
var preferredKeys = []string{"nodes", "sensors", "motes", "devices", "stations", "items"}

// findNodes returns the one part of a file that holds the nodes.
func (r *reader) findNodes(top source.JSON) (source.JSON, *fatalError) {
	s := search{reader: r, budget: 20 * maxProbed}
	s.visit(container{JSON: top}, 0)
	switch {
	case len(s.found) == 1:
		return s.found[0].JSON, nil
	case len(s.found) > 1:
		return r.chooseNodes(s.found)
	case s.isNode(top):
		return listOf(top), nil
	case s.first.header.cells == nil:
		return source.JSON{}, fatalf(top.Line, "there are no nodes; expected a list of them, such as [{\"id\": \"a\", \"x\": 1, \"y\": 2}], or an object with one for each id")
	}
	return source.JSON{}, fatalf(s.first.header.line, "none of the keys %s gives a position; each node must be an object with x and y, or else %s", quoteList(s.first.header.cells), r.positionAdvice(s.first))
}

func (r *reader) chooseNodes(found []container) (source.JSON, *fatalError) {
	var keys []string
	var usual []container
	for _, h := range found {
		keys = append(keys, h.key)
		if slices.Contains(preferredKeys, strings.ToLower(h.key)) {
			usual = append(usual, h)
		}
	}
	if len(usual) != 1 {
		return source.JSON{}, fatalf(found[1].Line, "there are positions under each of %s; put all the nodes under one key named nodes", quoteList(keys))
	}
	r.warnf(usual[0].Line, "the nodes are those under %s; the file's other positions are ignored", source.Quote(usual[0].key))
	return usual[0].JSON, nil
}

// maxProbed is how many parts of a value are searched for a position.
const maxProbed = 1000

type search struct {
	*reader
	budget int // how many more parts may be examined
	found  []container
	first  table // the first part that might be a node, for a message
}

func (s *search) visit(h container, depth int) {
	const maxSearchDepth = 3
	if isGeoJSON(h.JSON) {
		s.found = append(s.found, h)
		return
	}
	var placed []string // the keys of the parts that have a position
	probed := 0
	for name, part := range h.Parts() {
		probed, s.budget = probed+1, s.budget-1
		if probed > maxProbed || s.budget < 0 || h.IsList() && placed != nil {
			break
		}
		switch {
		case h.IsList() && isGeoJSON(part), s.isNode(part) && (h.IsList() || !isSite(part)):
			placed = append(placed, name)
		case h.IsObject() && depth < maxSearchDepth && !part.IsScalar():
			s.visit(container{name, part}, depth+1)
		}
	}
	// {"x": [1, 2], "y": [3, 4]} is two columns, not two nodes.
	if placed == nil || s.Columns.namesPosition(placed) && h.Get(placed[0]).IsList() {
		return
	}
	if depth == 0 {
		h.key = placed[0]
	}
	s.found = append(s.found, h)
}

// isSite reports whether v has a list of nodes, and so is not a node even if it has a
// position.
func isSite(v source.JSON) bool {
	return v.Get("nodes").IsList() && v.Get("nodes").Get("1").IsObject()
}

func (s *search) isNode(v source.JSON) bool {
	var names, cells []string
	columns := false
	s.cellsOf(v, func(name, cell string) bool {
		names, cells = append(names, name), append(cells, cell)
		columns = columns || !source.JSON{Text: cell}.IsScalar() && s.Columns.lookUp(name).column.isPosition()
		return len(names) < maxColumns
	})
	if s.first.header.cells == nil && (v.IsObject() || v.Get("1").IsScalar()) {
		s.first = table{header: record{v.Line, names}, records: []record{{cells: cells}}}
	}
	return !columns && s.Columns.namesPosition(names)
}
