// Package yamlfile is the strict reader of every YAML file that users write.
//
// [Decode] fills a struct and records each unknown key, repeated key and wrong
// value with its line. The caller then validates the values, reports errors through
// their [Key], and returns the report's error, which lists them all.
//
// Fields are strings, booleans, signed integers, floats, slices, maps with
// string keys, structs, encoding.TextUnmarshalers, or pointers to those. A key
// that is absent, empty or invalid leaves its field alone. Strings are taken as
// written (007 and no stay text), and numbers are always decimal. The tags are:
//
//	yaml:"name"        the key; embedded structs add their keys
//	yaml:"name,short"  takes a single value or a list given in place of the struct
//	want:"a size"      describes the expected value in error messages
package yamlfile

import (
	"errors"
	"io"
	"reflect"
	"regexp"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"

	"saraband/internal/input"
	"saraband/internal/yamlfile/source"
)

// Limits on a file. Depth and values are counted with aliases expanded.
const (
	MaxSize   = 1 * source.MiB
	maxDepth  = 32
	maxValues = 1_000_000
)

// Decode parses a file into the struct that into points to, and returns the root key.
// It handles the optional key "version" itself, which may be at most newest. The loose
// keys, such as "lease.grace", have no field; read them with [Value].
//
// An error means that nothing could be parsed. Errors in single keys go to the report
// instead, so the caller must check that before using the result.
func Decode(name string, data []byte, newest int, into any, report *source.Report, loose ...string) (Key, error) {
	if len(data) > MaxSize {
		return Key{}, source.TooLarge(name, MaxSize)
	}
	text, err := source.Text(name, string(data), report)
	if err != nil {
		return Key{}, err
	}
	top, err := parse(name, text)
	if err != nil {
		return Key{}, err
	}
	root := Key{file: &file{name: name, report: report, faulty: map[*yaml.Node]bool{}, loose: append(loose, "version")}, node: top}
	if err := checkVersion(root.Key("version"), newest); err != nil {
		return Key{}, err
	}
	root.decode(reflect.ValueOf(into).Elem(), "")
	return root, nil
}

// checkVersion runs first, since a newer file's other errors would be misleading.
func checkVersion(key Key, newest int) error {
	version, _ := Value(key, 1, "")
	if version > newest {
		return input.Errorf("%s: the file has version %d, but this saraband reads up to version %d; upgrade saraband",
			key.Place(), version, newest)
	}
	if version < 1 {
		key.Errorf("versions start at 1")
	}
	return nil
}

// parse returns the file's one document, or nil if it is empty.
func parse(name, text string) (*yaml.Node, error) {
	var top *yaml.Node
	for decoder := yaml.NewDecoder(strings.NewReader(text)); ; {
		var document yaml.Node
		switch err := decoder.Decode(&document); {
		case errors.Is(err, io.EOF):
			return top, nil
		case err != nil:
			return nil, syntaxError(name, text, err)
		case len(document.Content) == 0 || isEmpty(document.Content[0]):
			continue
		case top != nil:
			return nil, input.Errorf("%s:%d: a second YAML document starts here; remove the --- line", name, document.Line)
		}
		top = document.Content[0]
		budget := maxValues
		if !withinLimits(top, maxDepth, &budget) {
			return nil, input.Errorf("%s: with its aliases expanded, the file is nested more than %d deep or holds more than %d values",
				name, maxDepth, maxValues)
		}
	}
}

// withinLimits limits the size of the tree, which bounds every later traversal. A cycle
// of aliases exceeds the depth limit.
func withinLimits(n *yaml.Node, depth int, budget *int) bool {
	*budget--
	if *budget < 0 || depth < 0 {
		return false
	}
	for _, child := range resolveAlias(n).Content {
		if !withinLimits(child, depth-1, budget) {
			return false
		}
	}
	return true
}

var (
	libraryError = regexp.MustCompile(`(?s)^(?:yaml: )?(?:line (\d+): )?(.*)$`)
	noBreakSpace = regexp.MustCompile(`(?m)(^ *-?|:)\x{a0}`)
	tabIndent    = regexp.MustCompile(`(?m)^ *\t\s*[^\s#]`)
)

// syntaxError first checks for two causes that are invisible in an editor.
func syntaxError(name, text string, err error) error {
	if found := tabIndent.FindStringIndex(text); found != nil {
		return input.Errorf("%s: the line is indented with a tab; YAML needs spaces", source.PlaceOf(name, text, found[0]))
	}
	if found := noBreakSpace.FindStringIndex(text); found != nil {
		return input.Errorf("%s: the line has a no-break space, perhaps copied from a web page; replace it with a plain space", source.PlaceOf(name, text, found[0]))
	}
	parts := libraryError.FindStringSubmatch(err.Error())
	at := source.Place{Name: name}
	at.Line, _ = strconv.Atoi(parts[1]) // zero where the library gives no line
	return input.Errorf("%s: not valid YAML: %s; check the indentation, brackets and quotes", at, parts[2])
}
