// Each slider writes its value into the fields of the form that it stands for. See sliders.html.
import * as form from "./form.js";

export function write(slider, household) {
  const { moves, shown, written } = slider.dataset;
  const filled = (pattern, value) => pattern.replace("{}", value.toLocaleString("en-US"));
  for (const [key, added] of JSON.parse(moves)) {
    form.fill(form.find(household, key), filled(written, slider.valueAsNumber + added));
  }
  slider.ariaValueText = slider.previousElementSibling.textContent = filled(shown, slider.valueAsNumber);
}
