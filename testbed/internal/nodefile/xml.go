package nodefile

import (
	"encoding/xml"
	"errors"
	"io"
	"slices"
	"strings"

	"saraband/internal/yamlfile/source"
)

// An element is an open element of an XML file.
type element struct {
	xml.StartElement
	path []string // the names from the root down to it, in lower case
	line int
	text []byte // without that of the elements in it; complete only at its end
}

// is reports whether the element's path ends in names.
func (e *element) is(names ...string) bool {
	return slices.Equal(e.path[max(len(e.path)-len(names), 0):], names)
}

func (e *element) attribute(name string) string {
	if i := slices.IndexFunc(e.Attr, func(a xml.Attr) bool { return strings.EqualFold(a.Name.Local, name) }); i >= 0 {
		return strings.TrimSpace(e.Attr[i].Value)
	}
	return ""
}

func (e *element) value() string { return strings.TrimSpace(string(e.text)) }

// walkXML calls start and end for each element, up to the first error.
func walkXML(text string, start, end func(*element) *fatalError) (fatal *fatalError) {
	if at := longTag(text); at >= 0 {
		return fatalf(source.PlaceOf("", text, at).Line, "an XML tag has more than %d attributes", maxColumns)
	}
	decoder := xml.NewDecoder(strings.NewReader(text))
	decoder.Entity = xml.HTMLEntity
	decoder.CharsetReader = func(_ string, utf8 io.Reader) (io.Reader, error) { return utf8, nil }

	open := make([]element, 1, maxDepth+1) // the first stands for the document
	open[0].path = make([]string, 0, maxDepth)
	for fatal == nil {
		line, _ := decoder.InputPos()
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			cause := err.Error()
			if syntax, ok := errors.AsType[*xml.SyntaxError](err); ok {
				line, cause = syntax.Line, syntax.Msg
			}
			return fatalf(line, "not valid XML: %.100s; check that each tag is closed, and write & as &amp;", cause)
		}
		inner := &open[len(open)-1]
		switch token := token.(type) {
		case xml.StartElement:
			if len(open) > maxDepth {
				return tooDeep(line)
			}
			open = append(open, element{StartElement: token, path: append(inner.path, strings.ToLower(token.Name.Local)), line: line})
			fatal = start(&open[len(open)-1])
		case xml.CharData:
			inner.text = append(inner.text, token...)
		case xml.EndElement:
			fatal, open = end(inner), open[:len(open)-1]
		}
	}
	return fatal
}

// longTag returns the offset of a tag with too many attributes, or -1. The XML decoder
// would hold them all in memory before it returned the tag.
func longTag(text string) int {
	start, attributes := -1, 0
	for i := range len(text) {
		switch {
		case text[i] == '<':
			start, attributes = i, 0
		case text[i] == '=' && start >= 0 && !strings.HasPrefix(text[start:], "<!"):
			attributes++
			if attributes > maxColumns {
				return start
			}
		}
	}
	return -1
}
