package source

import (
	"encoding/json"
	"errors"
	"iter"
	"math"
	"strconv"
	"strings"
)

// JSON is a value in the result of [Text], with its line number. Its parts are
// found on demand, so no tree is built, and numbers stay as they were written.
// The zero JSON stands for a value that is absent.
//
// Only a value that passes [JSON.Check] may be traversed. encoding/json does that
// check, but reports neither line numbers nor duplicate keys.
type JSON struct {
	Text string // without space around it
	Line int
}

// Check returns the first syntax error, with its line.
func (v JSON) Check() (line int, err error) {
	if json.Valid([]byte(v.Text)) { // this conversion copies nothing, unlike the next
		return 0, nil
	}
	line, err = v.Line, json.Unmarshal([]byte(v.Text), new(struct{}))
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		line += strings.Count(v.Text[:max(syntax.Offset-1, 0)], "\n")
	}
	return line, err
}

// IsObject reports whether v is in braces.
func (v JSON) IsObject() bool { return strings.HasPrefix(v.Text, "{") }

// IsList reports whether v is in brackets.
func (v JSON) IsList() bool { return strings.HasPrefix(v.Text, "[") }

// IsScalar reports whether v has no parts. An absent value has none.
func (v JSON) IsScalar() bool { return !v.IsObject() && !v.IsList() }

// String returns a scalar without quotes or padding. It is empty for null, and
// for objects and lists.
func (v JSON) String() string {
	switch {
	case v.Text == "null" || !v.IsScalar():
		return ""
	case !strings.HasPrefix(v.Text, `"`):
		return v.Text
	case !strings.Contains(v.Text, `\`):
		return strings.TrimSpace(v.Text[1 : len(v.Text)-1])
	}
	var s string
	_ = json.Unmarshal([]byte(v.Text), &s) // it is valid
	return strings.TrimSpace(s)
}

// Parts yields an object's members by key, or a list's items by number from 1.
func (v JSON) Parts() iter.Seq2[string, JSON] {
	return func(yield func(string, JSON) bool) {
		if v.IsScalar() {
			return
		}
		rest := JSON{v.Text[1 : len(v.Text)-1], v.Line}
		for n := 1; ; n++ {
			part := rest.next()
			if part.Text == "" {
				return
			}
			name := strconv.Itoa(n)
			if v.IsObject() {
				name, part = part.String(), rest.next()
			}
			if !yield(name, part) {
				return
			}
		}
	}
}

// Get returns the first part of that name.
func (v JSON) Get(name string) JSON {
	for key, part := range v.Parts() {
		if key == name {
			return part
		}
	}
	return JSON{}
}

// Count returns the number of parts, but stops counting at limit.
func (v JSON) Count(limit int) (n int) {
	for range v.Parts() {
		n++
		if n == limit {
			break
		}
	}
	return n
}

// next removes and returns the first key or value of a sequence.
func (v *JSON) next() JSON {
	text := strings.TrimLeft(v.Text, " \t\n,:")
	first := JSON{Line: v.Line + strings.Count(v.Text[:len(v.Text)-len(text)], "\n")}
	end, _ := Extent(text, math.MaxInt)
	first.Text = text[:end]
	v.Text, v.Line = text[end:], first.Line+strings.Count(first.Text, "\n")
	return first
}

// Extent returns the length of the JSON value that text starts with, or else
// the offset at which it is nested deeper than maxDepth. It accepts any text.
func Extent(text string, maxDepth int) (length int, tooDeep bool) {
	if !strings.HasPrefix(text, "{") && !strings.HasPrefix(text, "[") && !strings.HasPrefix(text, `"`) {
		if end := strings.IndexAny(text, " \t\n,"); end >= 0 {
			return end, false
		}
		return len(text), false
	}
	depth, quoted := 0, false
	for i := 0; i < len(text); i++ {
		switch c := text[i]; {
		case c == '"':
			quoted = !quoted
		case quoted && c == '\\':
			i++
		case quoted:
		case c == '{' || c == '[':
			depth++
			if depth > maxDepth {
				return i, true
			}
		case c == '}' || c == ']':
			depth--
		}
		if depth == 0 && !quoted {
			return i + 1, false
		}
	}
	return len(text), false
}
