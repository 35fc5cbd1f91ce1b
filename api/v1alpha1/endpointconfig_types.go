package v1alpha1

import metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

// EndpointConfig is an HTTP call that Davit makes for a Function. The code
// fills in the slots and never sees the credentials. The Tenant must allow the
// host.
//
// +kubebuilder:object:root=true
// +kubebuilder:subresource:status
// +kubebuilder:resource:shortName=epc,categories=davit
// +kubebuilder:printcolumn:name=Method,type=string,JSONPath=.spec.method
// +kubebuilder:printcolumn:name=URL,type=string,JSONPath=.spec.urlTemplate
// +kubebuilder:printcolumn:name=Ready,type=string,JSONPath=`.status.conditions[?(@.type=="Ready")].status`
// +kubebuilder:printcolumn:name=Message,type=string,JSONPath=`.status.conditions[?(@.type=="Ready")].message`
// +kubebuilder:printcolumn:name=Age,type=date,JSONPath=.metadata.creationTimestamp
type EndpointConfig struct {
	metav1.TypeMeta   `json:",inline"`
	metav1.ObjectMeta `json:"metadata,omitempty"`

	// Spec describes the call.
	Spec EndpointConfigSpec `json:"spec"`

	// Status tells whether the call can be made.
	// +kubebuilder:default={observedGeneration:-1}
	// +optional
	Status EndpointConfigStatus `json:"status,omitzero"`
}

// EndpointConfigList is a list of EndpointConfigs.
//
// +kubebuilder:object:root=true
type EndpointConfigList struct {
	metav1.TypeMeta `json:",inline"`
	metav1.ListMeta `json:"metadata,omitempty"`
	Items           []EndpointConfig `json:"items"`
}

// EndpointConfigStatus tells whether an endpoint can be called.
type EndpointConfigStatus struct {
	CommonStatus `json:",inline"`
}

// EndpointConfigSpec describes one HTTP call.
//
// +kubebuilder:validation:XValidation:rule="!has(self.urlParamSpecs) || self.urlParamSpecs.all(slot, self.urlTemplate.contains('{' + slot + '}'))",fieldPath=.urlParamSpecs,message="every key needs a {placeholder} of its name in urlTemplate"
// +kubebuilder:validation:XValidation:rule="size(self.urlTemplate.split('{')) - 1 <= (has(self.urlParamSpecs) ? size(self.urlParamSpecs) : 0)",fieldPath=.urlTemplate,message="every {placeholder} must appear once and have an entry in urlParamSpecs"
// +kubebuilder:validation:XValidation:rule="!has(self.secretHeaders) || size(self.secretHeaders) == 0 || !self.urlTemplate.matches('^[^/]*//[^/]*[{]')",fieldPath=.urlTemplate,message="cannot have a placeholder in its host when secretHeaders are set, or the code could choose who receives them"
// +kubebuilder:validation:XValidation:rule="!has(self.secretHeaders) || !has(self.headers) || self.secretHeaders.all(secret, self.headers.all(name, name.lowerAscii() != secret.name.lowerAscii()))",fieldPath=.secretHeaders,message="cannot name a header that headers sets too"
type EndpointConfigSpec struct {
	// Method is GET, POST, PUT, PATCH, DELETE, HEAD or OPTIONS, in either letter
	// case. Only POST, PUT and PATCH accept a body.
	// +kubebuilder:validation:Enum=GET;POST;PUT;PATCH;DELETE;HEAD;OPTIONS;get;post;put;patch;delete;head;options
	Method string `json:"method"`

	// URLTemplate is an http or https URL with no query or fragment, such as
	// https://api.example.com/users/{user_id}. The code fills each placeholder
	// from options.urlParams, and Davit percent-encodes the value.
	// +kubebuilder:validation:MaxLength=2048
	// +kubebuilder:validation:XValidation:rule="self.matches('^(?i)https?://[^/]')",message="must start with http:// or https:// and a host"
	// +kubebuilder:validation:XValidation:rule="!self.contains('?') && !self.contains('#')",message="cannot hold a query or a fragment; use querySpecs"
	// +kubebuilder:validation:XValidation:rule="self.matches('^([^{}]|[{][A-Za-z0-9_]+[}])*$')",message="a placeholder must look like {user_id}: letters, digits and _ between braces"
	URLTemplate string `json:"urlTemplate"`

	// URLParamSpecs has one entry for each placeholder of urlTemplate. Use {}
	// for a placeholder that takes any value.
	// +kubebuilder:validation:MaxProperties=32
	// +optional
	URLParamSpecs map[string]URLParamSpec `json:"urlParamSpecs,omitempty"`

	// QuerySpecs make the query string, in this order.
	// +kubebuilder:validation:MaxItems=64
	// +listType=atomic
	// +optional
	QuerySpecs []QuerySpec `json:"querySpecs,omitempty"`

	// Headers go out with every request. Put credentials in secretHeaders.
	// +kubebuilder:validation:MaxProperties=64
	// +kubebuilder:validation:XValidation:rule="self.all(name, name.matches('^[-!#$%&\\\\x27*+.^_\\\\x60|~0-9A-Za-z]+$'))",message="invalid header name: use letters, digits and -"
	// +kubebuilder:validation:XValidation:rule="self.all(a, self.exists_one(b, a.lowerAscii() == b.lowerAscii()))",message="a header is set twice, in different letter case"
	// +kubebuilder:validation:XValidation:rule="!self.exists(name, name.matches('^(?i)(host|content-length|transfer-encoding|connection|keep-alive|upgrade|te|trailer|proxy-connection|proxy-authorization)$'))",message="cannot set Host, Content-Length, Connection or another header that routes or frames the request"
	// +optional
	Headers map[string]HeaderValue `json:"headers,omitempty"`

	// SecretHeaders go out with every request and take their values from
	// Secrets. No value reaches the code, a status or a log.
	// +kubebuilder:validation:MaxItems=16
	// +kubebuilder:validation:XValidation:rule="self.all(a, self.exists_one(b, a.name.lowerAscii() == b.name.lowerAscii()))",message="a header is set twice"
	// +listType=atomic
	// +optional
	SecretHeaders []SecretHeader `json:"secretHeaders,omitempty"`

	// OverridableRequestHeaders are the headers that the code may set in
	// options.headers, in any letter case. By default it may set none.
	// +kubebuilder:validation:MaxItems=64
	// +kubebuilder:validation:XValidation:rule="!self.exists(name, name.matches('^(?i)(host|content-length|transfer-encoding|connection|keep-alive|upgrade|te|trailer|proxy-connection|proxy-authorization)$'))",message="cannot set Host, Content-Length, Connection or another header that routes or frames the request"
	// +listType=atomic
	// +optional
	OverridableRequestHeaders []HeaderName `json:"overridableRequestHeaders,omitempty"`

	// ExposedResponseHeaders are the response headers that the code may read,
	// in any letter case. By default it sees none.
	// +kubebuilder:validation:MaxItems=64
	// +listType=atomic
	// +optional
	ExposedResponseHeaders []HeaderName `json:"exposedResponseHeaders,omitempty"`

	// RequestBodyType is what options.body must be: json (any JSON value), utf8
	// (a string) or bytes (a typed array or buffer). The default is json.
	// +optional
	RequestBodyType BodyType `json:"requestBodyType,omitempty"`

	// ResponseBodyType is how the code receives the response body: json
	// (parsed), utf8 (a string) or bytes (a Uint8Array). The default is json.
	// +kubebuilder:default=json
	// +optional
	ResponseBodyType BodyType `json:"responseBodyType,omitempty"`

	// ResponseMaxBytes fails a call whose response body is longer, counted after
	// decompression. The default is 8 MiB.
	// +kubebuilder:validation:Minimum=1
	// +kubebuilder:validation:Maximum=9007199254740991
	// +optional
	ResponseMaxBytes *int64 `json:"responseMaxBytes,omitempty"`

	// TimeoutMs is how many milliseconds each attempt may take. The default is
	// 120000. The Function's own timeout holds as well.
	// +kubebuilder:validation:Minimum=1
	// +kubebuilder:validation:Maximum=9007199254740991
	// +optional
	TimeoutMs *int64 `json:"timeoutMs,omitempty"`

	// AllowNon2xxStatus hands every response to the code. By default a status
	// outside 200-299 fails the call.
	// +optional
	AllowNon2xxStatus bool `json:"allowNon2xxStatus,omitempty"`

	// RetryPolicy repeats a failed request, whatever its method. By default a
	// request is made once.
	// +optional
	RetryPolicy *RetryPolicy `json:"retryPolicy,omitempty"`
}

// HeaderName is the name of an HTTP header.
//
// +kubebuilder:validation:MaxLength=128
// +kubebuilder:validation:XValidation:rule="self.matches('^[-!#$%&\\\\x27*+.^_\\\\x60|~0-9A-Za-z]+$')",message="invalid header name: use letters, digits and -"
type HeaderName = string

// HeaderValue is the value of an HTTP header.
//
// +kubebuilder:validation:MaxLength=8192
// +kubebuilder:validation:XValidation:rule="!self.matches('[\\\\x00-\\\\x08\\\\x0a-\\\\x1f\\\\x7f]')",message="invalid header value: remove line breaks and other control characters"
type HeaderValue string

// SecretHeader is a request header whose value comes from a Secret.
type SecretHeader struct {
	// Name is the header's name, such as authorization.
	// +kubebuilder:validation:XValidation:rule="!self.matches('^(?i)(host|content-length|transfer-encoding|connection|keep-alive|upgrade|te|trailer|proxy-connection|proxy-authorization)$')",message="cannot set Host, Content-Length, Connection or another header that routes or frames the request"
	Name HeaderName `json:"name"`

	// Prefix goes before the Secret's value, such as "Bearer ".
	// +optional
	Prefix HeaderValue `json:"prefix,omitempty"`

	// SecretKeyRef names the Secret and the key that holds the value. The Secret
	// must have the label davit.dev/credential=true.
	SecretKeyRef KeyReference `json:"secretKeyRef"`
}

// BodyType says how a request or response body looks to the code.
//
// +kubebuilder:validation:Enum=json;utf8;bytes
type BodyType string

// The body types.
const (
	BodyJSON  BodyType = "json"
	BodyUTF8  BodyType = "utf8"
	BodyBytes BodyType = "bytes"
)
