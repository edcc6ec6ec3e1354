package yamlfile

import (
	"fmt"
	"reflect"
	"slices"
	"strconv"

	"go.yaml.in/yaml/v3"

	"saraband/internal/yamlfile/source"
)

type file struct {
	name   string
	report *source.Report
	// faulty holds the values that could not be decoded in full.
	faulty map[*yaml.Node]bool
	loose  []string // the paths of the keys that have no field
}

// A Key is a path into a file, such as nodes.generate.count. The file need not
// have it: an absent key has the line of the nearest key above it.
type Key struct {
	file   *file
	node   *yaml.Node // nil if absent
	parent *Key
	step   string
	line   int
}

// Flag returns a key for a command-line flag, so that the same code can validate a
// setting and the flag that overrides it.
func Flag(name string, report *source.Report) Key {
	return Key{file: &file{name: name, report: report}}
}

// FlagValue is [Flag] with the flag's text, which [Value] parses like a value in a
// file.
func FlagValue(name, text string, report *source.Report) Key {
	return Key{file: &file{name: name, report: report, faulty: map[*yaml.Node]bool{}}, node: &yaml.Node{Kind: yaml.ScalarNode, Tag: "!!str", Value: text}}
}

// Value decodes the value at k. It returns fallback if that is absent, empty or
// invalid. want has the meaning of the want tag.
func Value[T any](k Key, fallback T, want string) (value T, given bool) {
	given = !isEmpty(k.node) && !k.Faulty() && k.decode(reflect.ValueOf(&fallback).Elem(), want)
	return fallback, given
}

// Key returns the key of that name under k.
func (k Key) Key(name string) Key {
	for _, e := range entries(k.node) {
		if e.name.Value == name {
			return k.entry(e)
		}
	}
	return Key{file: k.file, parent: &k, step: name, line: k.line}
}

// Index returns item i, from 0, of the list at k. Messages count from 1.
func (k Key) Index(i int) Key {
	item := Key{file: k.file, parent: &k, step: "[" + strconv.Itoa(i+1) + "]", line: k.line}
	if k.IsList() && i < len(k.node.Content) {
		item.node, item.line = resolveAlias(k.node.Content[i]), k.node.Content[i].Line
	}
	return item
}

func (k Key) entry(e entry) Key {
	return Key{file: k.file, node: e.value, parent: &k, step: e.name.Value, line: e.name.Line}
}

// HasAny reports whether the file has any of the named keys under k.
func (k Key) HasAny(names ...string) bool {
	return slices.ContainsFunc(names, func(name string) bool { return k.Key(name).node != nil })
}

// IsList reports whether the file has a list at k.
func (k Key) IsList() bool { return k.node != nil && k.node.Kind == yaml.SequenceNode }

// Place returns the key's file and line.
func (k Key) Place() source.Place { return source.Place{Name: k.file.name, Line: k.line} }

// Faulty reports whether [Decode] found an error in the value at k or in any part of
// it. For an absent key it asks the parent, where the key may be misspelt.
func (k Key) Faulty() bool {
	if k.node == nil && k.parent != nil {
		return k.parent.Faulty()
	}
	return k.file.faulty[k.node]
}

// Errorf reports an error in the value at k. It does nothing if k is already faulty,
// because the value that the caller sees is then not the user's.
func (k Key) Errorf(format string, args ...any) {
	if !k.Faulty() {
		k.record(format, args...)
	}
}

// reject reports a decoding error, and marks k and its parents as faulty.
func (k Key) reject(format string, args ...any) {
	k.record(format, args...)
	for at := &k; at != nil; at = at.parent {
		k.file.faulty[at.node] = true
	}
}

func (k Key) record(format string, args ...any) {
	text := fmt.Sprintf(format, args...)
	if path := k.path(); path != "" {
		text = path + ": " + text
	}
	k.file.report.Errorf(k.Place(), "%s", text)
}

func (k Key) path() string {
	if k.parent == nil {
		return ""
	}
	above, step := k.parent.path(), k.step
	if quoted := source.Quote(step); step == "" || quoted != `"`+step+`"` {
		step = quoted
	}
	if above == "" || step[0] == '[' {
		return above + step
	}
	return above + "." + step
}

// entry is one key of a mapping with its value.
type entry struct {
	name, value *yaml.Node
	merged      bool // brought in by "<<", so an earlier key may override it
}

// entries lists a mapping's own keys, then those that it merges in.
func entries(mapping *yaml.Node) []entry {
	if mapping == nil || mapping.Kind != yaml.MappingNode {
		return nil
	}
	var own, merged []entry
	for pair := range slices.Chunk(mapping.Content, 2) {
		name, value := resolveAlias(pair[0]), resolveAlias(pair[1])
		from := []*yaml.Node{value}
		if value.Kind == yaml.SequenceNode {
			from = value.Content
		}
		if name.Tag != "!!merge" || slices.ContainsFunc(from, func(n *yaml.Node) bool { return resolveAlias(n).Kind != yaml.MappingNode }) {
			own = append(own, entry{name: name, value: value})
			continue
		}
		for _, other := range from {
			for _, e := range entries(resolveAlias(other)) {
				merged = append(merged, entry{e.name, e.value, true})
			}
		}
	}
	return append(own, merged...)
}

func resolveAlias(n *yaml.Node) *yaml.Node {
	if n.Kind == yaml.AliasNode {
		return n.Alias
	}
	return n
}

func isEmpty(n *yaml.Node) bool { return n == nil || n.Kind == yaml.ScalarNode && n.Tag == "!!null" }
