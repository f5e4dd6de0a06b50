import { QueryClientProvider } from '@tanstack/react-query';
import { StrictMode } from 'react';
import { createRoot } from 'react-dom/client';
import { Router } from 'wouter';
import './styles/tokens.css';
import './styles/base.css';
import './styles/components.css';
import { queryClient } from './api/query-client';
import { SERVER_URL } from './api/server-url';
import { shieldClicks } from './components/shield-clicks';
import { takeProviderOutcome, takeTokenFromLink } from './session/sign-in-link';
import { App } from './shell/app';
import { retryStyles } from './shell/retry-styles';
import { applySavedTheme } from './shell/theme';

applySavedTheme();
retryStyles();
shieldClicks();
addEventListener('hashchange', () => void takeTokenFromLink());
takeProviderOutcome();
// Otherwise the session that a link replaces would choose the first page.
await takeTokenFromLink();

const root = document.getElementById('root');
if (!root) throw new Error('The page has no #root.');
createRoot(root).render(
  <StrictMode>
    <QueryClientProvider client={queryClient}>
      <Router base={SERVER_URL.pathname.slice(0, -1)}>
        <App />
      </Router>
    </QueryClientProvider>
  </StrictMode>,
);
