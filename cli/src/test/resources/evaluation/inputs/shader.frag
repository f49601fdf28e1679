#version 450
layout(binding = 0) uniform sampler2D image;
layout(binding = 1) uniform Light { vec3 direction; float powers[4]; } light;
layout(location = 0) in vec3 normal;
layout(location = 0) out vec4 colour;
float shade(vec3 n) { return max(dot(normalize(n), light.direction), 0.0); }
void main() {
  float sum = 0.0;
  for (int i = 0; i < 4; i++) { sum += i % 2 == 0 ? pow(shade(normal), light.powers[i]) : 0.1; }
  if (sum < 0.01) { discard; }
  colour = texture(image, normal.xy) * sum;
}
