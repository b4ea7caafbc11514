// The part of check-page.sh that runs in the browser.
const phoneWidth = 360;
const foreignElements = "script, img, image, iframe, frame, object, embed, video, audio, form, input, foreignObject";
const addressAttributes = ["src", "srcset", "href", "data", "poster", "action", "background", "ping"];
const externalInCss = /@import|image-set\(|url\((?!\s*["']?(#|data:))/i;

function refersOutside(element) {
  const outside = ({ localName, value }) =>
    addressAttributes.includes(localName)
      ? !/^\s*(#|data:)/i.test(value)
      : localName !== "aria-label" && externalInCss.test(value);
  return (
    [...element.attributes].some(outside) ||
    (element.localName === "style" && externalInCss.test(element.textContent)) ||
    element.matches("meta[http-equiv=refresh i]")
  );
}

function isVisible(element) {
  const { width, height } = element.getBoundingClientRect();
  return width > 0 && height > 0 && element.checkVisibility({ opacityProperty: true, visibilityProperty: true });
}

function* problemsOf(page) {
  const { scrollWidth, clientWidth } = page.documentElement;
  if (scrollWidth > clientWidth) yield `overflows sideways (${scrollWidth} px in ${clientWidth})`;
  if (!page.querySelector("meta[name=viewport][content*=device-width]")) yield "has no viewport for phones";
  for (const name of ["table", "svg"]) {
    if (![...page.querySelectorAll(name)].some(isVisible)) yield `has no visible ${name}`;
  }
  for (const element of page.querySelectorAll("*")) {
    if (element.matches(foreignElements)) yield `contains the element ${element.localName}`;
    if (refersOutside(element)) yield `refers to an external resource in ${element.localName}`;
    for (const name of element.getAttributeNames()) {
      if (name.startsWith("on")) yield `has the event handler ${name}`;
    }
  }
}

function check(base64) {
  const frame = document.createElement("iframe");
  frame.sandbox = "allow-same-origin"; // Readable from here, but runs no script of its own.
  frame.style = `width: ${phoneWidth}px; height: 740px; border: 0`;
  frame.srcdoc = new TextDecoder().decode(Uint8Array.from(atob(base64), (byte) => byte.charCodeAt(0)));
  frame.onload = () => {
    const verdict = document.createElement("output");
    verdict.textContent = [...new Set(problemsOf(frame.contentDocument))].join("; ") || "ok";
    document.documentElement.replaceChildren(verdict);
  };
  document.body.append(frame);
}
