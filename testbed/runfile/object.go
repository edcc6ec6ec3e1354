package runfile

import (
	"bytes"
	"encoding/json"
	"fmt"
	"strings"

	"go.yaml.in/yaml/v3"
)

// object is a YAML or JSON object whose keys keep their order.
type object []member

type member struct {
	key   string
	value any
}

// put adds a key, which may be in a section. A section's keys must come together.
func (o object) put(key string, value any) object {
	section, rest, nested := strings.Cut(key, ".")
	if !nested {
		return append(o, member{key, value})
	}
	if o[len(o)-1].key != section {
		o = append(o, member{section, object{}})
	}
	last := &o[len(o)-1]
	last.value = last.value.(object).put(rest, value)
	return o
}

func (o object) MarshalJSON() ([]byte, error) {
	members := make([][]byte, len(o))
	for i, m := range o {
		value, err := json.Marshal(m.value)
		if err != nil {
			return nil, err
		}
		members[i] = fmt.Appendf(nil, "%q:%s", m.key, value)
	}
	return fmt.Appendf(nil, "{%s}", bytes.Join(members, []byte(","))), nil
}

func (o object) MarshalYAML() (any, error) {
	node := &yaml.Node{Kind: yaml.MappingNode}
	for _, m := range o {
		value := new(yaml.Node)
		if err := value.Encode(m.value); err != nil {
			return nil, err
		}
		node.Content = append(node.Content, &yaml.Node{Kind: yaml.ScalarNode, Value: m.key}, value)
	}
	return node, nil
}
