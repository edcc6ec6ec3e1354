package nodefile

// cooja converts the motes of a Cooja simulation (.csc) to a JSON list. Contiki puts
// them under the simulation with x and y as elements, and Contiki-NG under their type
// with x and y as attributes. The mote elements of plugins are only references.
func (c *converter) cooja(text string) (File, error) {
	var w jsonWriter
	var mote []property
	isMote := func(e *element) bool { return e.is("simulation", "mote") || e.is("simulation", "motetype", "mote") }
	err := walkXML(text, func(e *element) *fatalError {
		if isMote(e) {
			mote = nil
		}
		return nil
	}, func(e *element) *fatalError {
		is := func(name string) bool { return e.is("mote", "interface_config", name) }
		switch {
		case is("pos"):
			mote = append(mote, property{"x", e.attribute("x")}, property{"y", e.attribute("y")})
		case is("x"), is("y"), is("id"):
			mote = append(mote, property{e.Name.Local, e.value()})
		case isMote(e):
			w.item(e.line, jsonObject(mote))
		}
		if w.items > MaxNodes || len(mote) > maxColumns {
			return tooMany(e.line)
		}
		return nil
	})
	switch {
	case err != nil:
		return File{}, err.in(c.path)
	case w.items == 0:
		return File{}, c.errorf("the simulation has no motes; add them in Cooja, and save it again")
	}
	return File{Name: c.path, Data: "[" + w.String() + "]"}, nil
}
