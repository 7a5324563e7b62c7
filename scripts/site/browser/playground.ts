// The playground's page. Its address says what is open: a sample, a draft in this browser, or source in the link
// itself. The `Workbench` edits and compiles that. A link may come from anyone, so a design's text only ever becomes
// text nodes, the waveform is in a sandbox, and the policy in `playground.njk` allows no other script and no request.
import onigurumaWasm from 'vscode-oniguruma/release/onig.wasm';
import { loadLanguages } from '../languages.js';
import type { Languages } from '../languages.js';
import { CODE_PREFIX } from '../project.js';
import type { Project } from '../project.js';
import { button, byId, element } from './dom.js';
import { Drafts } from './drafts.js';
import type { Draft } from './drafts.js';
import { fragmentOf, projectIn, TooLarge } from './link.js';
import { Workbench } from './workbench.js';

const DRAFT_PREFIX = '#draft=';
const SAMPLE_PREFIX = '#sample=';
const EMPTY = '#new';

function notify(...contents: (Node | string)[]): void {
  const notice = byId('notice');
  const close = button('×', 'Close this notice', () => notice.replaceChildren());
  notice.replaceChildren(...contents, close);
}

function titleOf({ id, project }: Draft): string {
  const started = new Date(id).toLocaleString(undefined, { dateStyle: 'medium', timeStyle: 'short' });
  return `${project.files[0].path.split('/').at(-1)}, ${started}`;
}

class Playground {
  private readonly drafts = new Drafts();
  private readonly picker = byId<HTMLSelectElement>('picker');
  private readonly workbench: Workbench;
  /** The fragment of what is open. */
  private place?: string;

  constructor(languages: Languages) {
    this.workbench = new Workbench(languages, (project) => this.save(project));
    this.picker.onchange = () => location.assign(this.picker.value);
    byId('share').onclick = () => this.share();
    byId('discard').onclick = () => this.discard();
    addEventListener('hashchange', () => this.follow());
    addEventListener('storage', () => this.drawPicker());
    addEventListener('beforeunload', (event) => {
      if (!this.drafts.isSaved) event.preventDefault();
    });
  }

  /** Opens what the address names. If it cannot, what is open stays. */
  async follow(): Promise<void> {
    const { hash } = location;
    byId('notice').replaceChildren();
    if (!hash) return this.openLatest();
    try {
      const project = hash.startsWith(CODE_PREFIX) ? await projectIn(hash) : this.projectAt(hash);
      if (hash !== location.hash) return;
      if (project) return this.open(hash, project);
      const isDraft = hash.startsWith(DRAFT_PREFIX);
      notify(isDraft ? 'That draft is not in this browser. To send one, use Share.' : 'This link names no sample.');
    } catch (error) {
      notify(`This link is ${error instanceof TooLarge ? 'too large to open' : 'damaged, or was cut short'}.`);
    }
    if (this.place) this.moveTo(this.place);
    else this.openLatest();
  }

  private get draftId(): number | undefined {
    return this.place?.startsWith(DRAFT_PREFIX) ? Number(this.place.slice(DRAFT_PREFIX.length)) : undefined;
  }

  private projectAt(place: string): Project | undefined {
    if (place === EMPTY) return { files: [{ path: 'design.hdl', text: '' }] };
    if (place.startsWith(DRAFT_PREFIX)) return this.drafts.open(Number(place.slice(DRAFT_PREFIX.length)));
    const sample = SAMPLES.find(({ path }) => place === SAMPLE_PREFIX + path);
    return sample && { files: [{ path: sample.path, text: sample.text }] };
  }

  private openLatest(): void {
    const [draft] = this.drafts.list();
    const place = draft ? DRAFT_PREFIX + draft.id : SAMPLE_PREFIX + SAMPLES[0].path;
    this.open(place, this.projectAt(place)!);
  }

  private open(place: string, project: Project): void {
    this.moveTo(place);
    this.workbench.open(project);
  }

  private moveTo(place: string): void {
    this.place = place;
    history.replaceState(null, '', place);
    byId('discard').hidden = this.draftId === undefined;
    this.drawPicker();
  }

  private save(project: Project): void {
    // A link that is on show no longer holds this source.
    if (byId('notice').querySelector('input')) byId('notice').replaceChildren();
    const { isSaved } = this.drafts;
    const id = this.drafts.save(project, this.draftId);
    if (id !== this.draftId) this.moveTo(DRAFT_PREFIX + id);
    if (isSaved && !this.drafts.isSaved)
      notify(
        'This browser’s storage is full or switched off, so your draft ends with this tab. Share keeps it in a link.',
      );
  }

  private discard(): void {
    if (!confirm('Delete this draft?')) return;
    this.drafts.remove(this.draftId!);
    this.openLatest();
  }

  private async share(): Promise<void> {
    try {
      const value = new URL(await fragmentOf(this.workbench.project), location.href).href;
      const field = element('input', { value, readOnly: true, ariaLabel: 'Link' });
      const label = element('span', {}, 'This link holds the source:');
      notify(label, field);
      field.select();
      // The clipboard may be refused, and then the selected link is there to copy.
      navigator.clipboard?.writeText(value).then(
        () => label.replaceChildren('Copied. This link holds the source:'),
        () => {},
      );
    } catch (error) {
      if (!(error instanceof TooLarge)) throw error;
      notify('This is too large for a link.');
    }
  }

  private drawPicker(): void {
    const group = (label: string, options: HTMLOptionElement[]): HTMLElement =>
      element('optgroup', { label, hidden: options.length === 0 }, ...options);
    const drafts = this.drafts.list().map((draft) => new Option(titleOf(draft), DRAFT_PREFIX + draft.id));
    const samples = [...new Set(SAMPLES.map((sample) => sample.group))].map((label) => {
      const members = SAMPLES.filter((sample) => sample.group === label);
      return group(
        label,
        members.map(({ title, path }) => new Option(title, SAMPLE_PREFIX + path)),
      );
    });
    const linked = this.place?.startsWith(CODE_PREFIX) ? [new Option('From a link', this.place)] : [];
    this.picker.replaceChildren(
      ...linked,
      new Option('An empty file', EMPTY),
      group('Your drafts', drafts),
      ...samples,
    );
    this.picker.value = this.place ?? '';
  }
}

loadLanguages(onigurumaWasm)
  .then((languages) => new Playground(languages).follow())
  .catch((error) => notify(`The playground cannot start in this browser: ${error}`));
