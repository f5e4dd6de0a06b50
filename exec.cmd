@rem `npm start` uses the shell's `exec`, so that npm's signals reach the server. cmd.exe has none,
@rem and finds this file instead.
@%*
