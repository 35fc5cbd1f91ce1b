package main

import (
	"encoding/json"
	"fmt"
	"strings"
)

// crd is the part of a CustomResourceDefinition that the reference shows.
type crd struct {
	Spec struct {
		Group, Scope string
		Names        struct {
			Kind, Singular string
			ShortNames     []string `yaml:"shortNames"`
		}
		Versions []struct {
			Name   string
			Schema struct {
				Root schema `yaml:"openAPIV3Schema"`
			}
		}
	}
}

type schema struct {
	Type, Format, Description string
	Default                   any
	Enum, Required            []string
	Properties                map[string]schema
	Items                     *schema
	Values                    *schema `yaml:"additionalProperties"`

	Minimum, Maximum *int64
	MinLength        *int64       `yaml:"minLength"`
	MaxLength        *int64       `yaml:"maxLength"`
	MaxItems         *int64       `yaml:"maxItems"`
	MaxProperties    *int64       `yaml:"maxProperties"`
	Quantity         bool         `yaml:"x-kubernetes-int-or-string"`
	Validations      []validation `yaml:"x-kubernetes-validations"`
}

func (s schema) typeName() string {
	switch {
	case s.Items != nil:
		return "list of " + s.Items.typeName()
	case s.Values != nil:
		return "map of " + s.Values.typeName()
	case s.Quantity:
		return "quantity"
	case s.Format == "date-time":
		return "time"
	case s.Type == "":
		return "any JSON"
	}
	return s.Type
}

// defaultValue leaves out an object's default, which its fields' rows repeat.
func (s schema) defaultValue() string {
	if s.Default == nil || s.Type == "object" {
		return ""
	}
	text, _ := json.Marshal(s.Default) // Scalars and lists of them always encode.
	return "`" + string(text) + "`"
}

// rules lists what the API server checks, except for patterns.
func (s schema) rules() (rules []string) {
	if len(s.Enum) > 0 {
		rules = append(rules, "one of `"+strings.Join(s.Enum, "`, `")+"`")
	}
	bound := func(format string, limit *int64) {
		if limit != nil {
			rules = append(rules, fmt.Sprintf(format, *limit))
		}
	}
	bound("at least %d", s.Minimum)
	bound("at most %d", s.Maximum)
	bound("length at least %d", s.MinLength)
	bound("length at most %d", s.MaxLength)
	bound("at most %d items", s.MaxItems)
	bound("at most %d keys", s.MaxProperties)
	for _, validation := range s.Validations {
		rules = append(rules, validation.String())
	}
	for _, element := range []*schema{s.Items, s.Values} {
		if element != nil {
			for _, rule := range element.rules() {
				rules = append(rules, "each: "+rule)
			}
		}
	}
	return rules
}

// validation is a CEL rule, which the reference tells by its message.
type validation struct {
	Message   string
	FieldPath string `yaml:"fieldPath"`
}

func (v validation) String() string {
	if v.FieldPath == "" {
		return prose(v.Message)
	}
	return "`" + strings.TrimPrefix(v.FieldPath, ".") + "`: " + prose(v.Message)
}
