package yamlfile

import (
	"cmp"
	"encoding"
	"math"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"

	"saraband/internal/yamlfile/source"
)

// decode stores the value at k in v, and reports whether it stored anything.
// want, if not empty, replaces the usual description of v's type.
func (k Key) decode(v reflect.Value, want string) bool {
	if isEmpty(k.node) {
		return false
	}
	if tag := k.node.Tag; !strings.HasPrefix(tag, "!!") || tag == "!!binary" {
		k.reject("the YAML tag %s is not supported; put quotes around text that starts with !", source.Quote(tag))
		return false
	}
	if v.Kind() == reflect.Pointer {
		fresh := reflect.New(v.Type().Elem())
		if !k.decode(fresh.Elem(), want) {
			return false
		}
		v.Set(fresh)
		return true
	}

	text, isText := reflect.TypeAssert[encoding.TextUnmarshaler](v.Addr())
	switch {
	case isText && k.node.Kind != yaml.ScalarNode:
		return k.mismatch(want, "a single value")
	case isText:
		err := text.UnmarshalText([]byte(k.node.Value))
		if err != nil {
			k.reject("%v", err)
		}
		return err == nil
	case v.Kind() == reflect.Struct:
		return k.decodeStruct(v, want)
	case v.Kind() == reflect.Map:
		return k.decodeMap(v, want)
	case v.Kind() == reflect.Slice:
		return k.decodeList(v, want)
	default:
		expected, ok := setScalar(v, k.node)
		return ok || k.mismatch(want, expected)
	}
}

// mismatch rejects a value of the wrong type, and returns false.
func (k Key) mismatch(want, usual string) bool {
	found := source.Quote(k.node.Value)
	if k.node.Kind == yaml.MappingNode {
		found = "keys and values"
	} else if k.IsList() {
		found = "a list"
	}
	k.reject("expected %s, found %s", cmp.Or(want, usual), found)
	return false
}

func (k Key) decodeList(v reflect.Value, want string) bool {
	if !k.IsList() {
		return k.mismatch(want, "a list")
	}
	v.Set(reflect.MakeSlice(v.Type(), len(k.node.Content), len(k.node.Content)))
	for i := range v.Len() {
		if item := k.Index(i); isEmpty(item.node) {
			item.reject("the item is empty; fill it in or remove it")
		} else {
			item.decode(v.Index(i), "")
		}
	}
	return true
}

func (k Key) decodeMap(v reflect.Value, want string) bool {
	if k.node.Kind != yaml.MappingNode {
		return k.mismatch(want, "names, each with a colon and its value")
	}
	v.Set(reflect.MakeMap(v.Type()))
	for child := range k.children {
		value := reflect.New(v.Type().Elem()).Elem()
		child.decode(value, "")
		v.SetMapIndex(reflect.ValueOf(child.step).Convert(v.Type().Key()), value)
	}
	return true
}

// A describer says how it is written. An item of a list has no want tag to say so.
type describer interface{ Want() string }

func (k Key) decodeStruct(v reflect.Value, want string) bool {
	names, fields := fieldsOf(v.Type())
	names = append(names, k.looseNames()...)
	if k.node.Kind != yaml.MappingNode {
		for _, f := range fields {
			if strings.Contains(f.Tag.Get("yaml"), ",short") && k.IsList() == (f.Type.Kind() == reflect.Slice) {
				return k.decode(v.FieldByIndex(f.Index), f.Tag.Get("want"))
			}
		}
		if d, ok := reflect.TypeAssert[describer](v); ok {
			return k.mismatch(want, d.Want())
		}
		return k.mismatch(want, "\"key: value\" pairs ("+strings.Join(names, ", ")+")")
	}
	for child := range k.children {
		if i := slices.Index(names, child.step); i < 0 {
			child.reject("unknown key; %s", source.Suggest(child.step, names))
		} else if i < len(fields) {
			child.decode(v.FieldByIndex(fields[i].Index), fields[i].Tag.Get("want"))
		} else if len(child.looseNames()) > 0 {
			child.decode(reflect.ValueOf(&struct{}{}).Elem(), "") // checks the section's keys
		}
	}
	return true
}

// looseNames lists the keys directly under k that are loose or contain loose keys.
func (k Key) looseNames() (names []string) {
	prefix := strings.TrimPrefix(k.path()+".", ".")
	for _, path := range k.file.loose {
		rest, under := strings.CutPrefix(path, prefix)
		if name, _, _ := strings.Cut(rest, "."); under && !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	return names
}

func fieldsOf(t reflect.Type) (names []string, fields []reflect.StructField) {
	for _, f := range reflect.VisibleFields(t) {
		if name, _, _ := strings.Cut(f.Tag.Get("yaml"), ","); name != "" && name != "-" {
			names, fields = append(names, name), append(fields, f)
		}
	}
	return names, fields
}

// children iterates over each key of the mapping at k once, and rejects repeats.
func (k Key) children(yield func(Key) bool) {
	seen := map[string]int{}
	for _, e := range entries(k.node) {
		child := k.entry(e)
		switch first, repeated := seen[child.step]; {
		case e.name.Kind != yaml.ScalarNode:
			child.reject("a key must be plain text; put quotes around text that starts with { or [")
		case !repeated:
			seen[child.step] = child.line
			if !yield(child) {
				return
			}
		case !e.merged:
			child.reject("the key is already given on line %d; keep one", first)
		}
	}
}

// decimal excludes NaN, infinities and other bases, which strconv would accept.
var decimal = regexp.MustCompile(`^[-+]?(\d+(_\d+)*\.?\d*|\.\d+)([eE][-+]?\d+)?$`)

// setScalar stores n in v, and returns a description of the values that v accepts.
// After a failure, v is unchanged.
func setScalar(v reflect.Value, n *yaml.Node) (expected string, ok bool) {
	text := strings.TrimSpace(n.Value) // empty for lists and mappings
	var value any
	switch {
	case v.Kind() == reflect.String:
		expected = "text"
		value, ok = n.Value, n.Kind == yaml.ScalarNode
	case v.Kind() == reflect.Bool:
		expected = "true or false"
		value, ok = booleans[strings.ToLower(text)]
	case v.CanFloat():
		expected = "a number such as 2.5"
		value, ok = parseFloat(text)
	case v.CanInt():
		i, valid := parseInt(text)
		if goStyle, err := strconv.ParseInt(text, 0, 64); err == nil && n.Line == 0 {
			i, valid = goStyle, true // flags accept Go syntax, such as 0x2a
		}
		expected = "a whole number"
		value, ok = i, valid && !v.OverflowInt(i)
	default:
		panic("yamlfile: cannot decode into " + v.Type().String())
	}
	if ok {
		v.Set(reflect.ValueOf(value).Convert(v.Type()))
	}
	return expected, ok
}

var booleans = map[string]bool{"true": true, "yes": true, "on": true, "false": false, "no": false, "off": false}

func parseFloat(text string) (float64, bool) {
	f, err := strconv.ParseFloat(strings.ReplaceAll(text, "_", ""), 64)
	return f, err == nil && decimal.MatchString(text)
}

// thousandOrOne matches 1.000, which means a thousand in many locales.
var thousandOrOne = regexp.MustCompile(`^\d{1,3}\.000$`)

func parseInt(text string) (int64, bool) {
	f, ok := parseFloat(text)
	if i, err := strconv.ParseInt(strings.ReplaceAll(text, "_", ""), 10, 64); err == nil {
		return i, ok
	}
	return int64(f), ok && f == math.Trunc(f) && math.Abs(f) < 1<<53 && !thousandOrOne.MatchString(text)
}
