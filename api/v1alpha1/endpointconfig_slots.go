package v1alpha1

// URLParamSpec bounds the value of one placeholder in a URL template.
//
// +kubebuilder:validation:XValidation:rule="!has(self.minBytes) || !has(self.maxBytes) || self.minBytes <= self.maxBytes",fieldPath=.minBytes,message="cannot be greater than maxBytes"
// +kubebuilder:validation:XValidation:rule="!has(self.default) || !has(self.minBytes) || size(bytes(self.default)) >= self.minBytes",fieldPath=.default,message="is too short for minBytes"
// +kubebuilder:validation:XValidation:rule="!has(self.default) || !has(self.maxBytes) || size(bytes(self.default)) <= self.maxBytes",fieldPath=.default,message="is too long for maxBytes"
type URLParamSpec struct {
	// Default stands in for a missing or empty value. Without it, such a value
	// is empty.
	// +kubebuilder:validation:MaxLength=2048
	// +optional
	Default *string `json:"default,omitempty"`

	// MinBytes is the least length of the value in UTF-8, before encoding.
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:Maximum=9007199254740991
	// +optional
	MinBytes *int64 `json:"minBytes,omitempty"`

	// MaxBytes is the greatest length of the value in UTF-8, before encoding.
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:Maximum=9007199254740991
	// +optional
	MaxBytes *int64 `json:"maxBytes,omitempty"`
}

// QuerySpec makes one parameter of the query string.
//
// +kubebuilder:validation:XValidation:rule="self.type != 'const' || has(self.value)",fieldPath=.value,message="is required when type is const"
// +kubebuilder:validation:XValidation:rule="self.type != 'const' || !(has(self.slot) || has(self.mode) || has(self.default) || has(self.minBytes) || has(self.maxBytes))",message="a const parameter takes only key and value"
// +kubebuilder:validation:XValidation:rule="self.type != 'slotted' || has(self.slot)",fieldPath=.slot,message="is required when type is slotted"
// +kubebuilder:validation:XValidation:rule="self.type != 'slotted' || !has(self.value)",fieldPath=.value,message="is only for type const; a slotted parameter has default"
// +kubebuilder:validation:XValidation:rule="!has(self.minBytes) || !has(self.maxBytes) || self.minBytes <= self.maxBytes",fieldPath=.minBytes,message="cannot be greater than maxBytes"
// +kubebuilder:validation:XValidation:rule="!has(self.default) || !has(self.minBytes) || size(bytes(self.default)) >= self.minBytes || (size(self.default) == 0 && !(has(self.mode) && self.mode.endsWith('allow_empty')))",fieldPath=.default,message="is too short for minBytes"
// +kubebuilder:validation:XValidation:rule="!has(self.default) || !has(self.maxBytes) || size(bytes(self.default)) <= self.maxBytes",fieldPath=.default,message="is too long for maxBytes"
type QuerySpec struct {
	// Type is const for a fixed value, or slotted for one that the code gives
	// in options.queries.
	Type QueryType `json:"type"`

	// Key is the parameter's name in the URL.
	// +kubebuilder:validation:MinLength=1
	// +kubebuilder:validation:MaxLength=256
	Key string `json:"key"`

	// Value is what a const parameter sends.
	// +kubebuilder:validation:MaxLength=2048
	// +optional
	Value *string `json:"value,omitempty"`

	// Slot is a slotted parameter's name in options.queries: letters, digits
	// and _.
	// +kubebuilder:validation:MaxLength=256
	// +kubebuilder:validation:Pattern=`^[A-Za-z0-9_]+$`
	// +optional
	Slot string `json:"slot,omitempty"`

	// Mode says what happens when a slot has no value and no default: required
	// fails the call, and optional leaves the parameter out. Both take an empty
	// value as none; required_allow_empty and optional_allow_empty send it. The
	// default is required.
	// +optional
	Mode QueryMode `json:"mode,omitempty"`

	// Default stands in when the slot has no value.
	// +kubebuilder:validation:MaxLength=2048
	// +optional
	Default *string `json:"default,omitempty"`

	// MinBytes is the least length of the slot's value in UTF-8, before encoding.
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:Maximum=9007199254740991
	// +optional
	MinBytes *int64 `json:"minBytes,omitempty"`

	// MaxBytes is the greatest length of the slot's value in UTF-8, before encoding.
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:Maximum=9007199254740991
	// +optional
	MaxBytes *int64 `json:"maxBytes,omitempty"`
}

// QueryType says where a query parameter's value comes from.
//
// +kubebuilder:validation:Enum=const;slotted
type QueryType string

// The types of query parameter.
const (
	QueryConst   QueryType = "const"
	QuerySlotted QueryType = "slotted"
)

// QueryMode says what a missing or empty query value means.
//
// +kubebuilder:validation:Enum=required;required_allow_empty;optional;optional_allow_empty
type QueryMode string

// The modes of a slotted query parameter.
const (
	QueryRequired           QueryMode = "required"
	QueryRequiredAllowEmpty QueryMode = "required_allow_empty"
	QueryOptional           QueryMode = "optional"
	QueryOptionalAllowEmpty QueryMode = "optional_allow_empty"
)
